package configuration_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestAKeyThatIsCommentedOutAnywhereIsWithheld(t *testing.T) {
	s := fixture.Open(t, t.TempDir())
	fixture.Check(t, s.Import(t, client.DocumentText{Body: fixture.InitialWith("") + "<!-- <key>OLD</key> -->"}))
	if view, err := s.Documents.Read(t.Context(), xcap.Caller{}, fixture.FleetDefault()); err != nil || strings.Contains(view.Doc.String(), "OLD") {
		t.Errorf("got %v, or the key", err)
	}
}

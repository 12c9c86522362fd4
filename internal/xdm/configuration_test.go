package xdm

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var fleetDefault = xcap.Ref{AUID: configdoc.InitialUE.AUID, Name: configdoc.DefaultName}

func initialWith(key string) string {
	return strings.Replace(demo.Configuration("https://gms.example.org")[fleetDefault.Path()], "<key/>", key, 1)
}

func TestATreeGoesBackToItsOwnAddressAndRemovesNoKey(t *testing.T) {
	s, device := replica(t, t.TempDir()), xcap.Ref{AUID: fleetDefault.AUID, XUI: "urn:uuid:7", Name: "7"}
	tree := func(key string, at xcap.Ref) client.DocumentText {
		doc, err := xmldoc.Parse(initialWith(key), xmldoc.Limits{})
		check(t, err)
		top, err := mo.FromConfiguration(doc)
		check(t, err)
		top.SetAddress(at.Path())
		return client.DocumentText{Body: top.TNDS()}
	}
	stored := initialWith("<key>FLEET</key><!-- kept -->")
	check(t, importing(t, s, client.DocumentText{Body: stored}))
	check(t, importing(t, s, tree("<key>DEVICE</key>", device), tree("<key>FLEET</key>", fleetDefault)))
	if err := importing(t, s, tree("", fleetDefault)); !errors.Is(err, refusal.Conflict) {
		t.Errorf("a tree without the key gives %v", err)
	}
	if got := export(t, s); len(got) != 2 || got[0].Body != stored || got[1].Path != device.Path() || !strings.Contains(got[1].Body, "DEVICE") {
		t.Errorf("the documents are %v", got)
	}
}

func TestAKeyThatIsCommentedOutAnywhereIsWithheld(t *testing.T) {
	s := replica(t, t.TempDir())
	check(t, importing(t, s, client.DocumentText{Body: initialWith("") + "<!-- <key>OLD</key> -->"}))
	if view, err := s.Read(t.Context(), xcap.Caller{}, fleetDefault); err != nil || strings.Contains(view.Doc.String(), "OLD") {
		t.Errorf("got %v, or the key", err)
	}
}

package console

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

func TestATemporaryGroupCountsItsEffectiveMembers(t *testing.T) {
	const incident = "sip:incident@mcx.example.org"
	s := newSite(t, &Console{})
	s.loadDemo()
	parts := []string{"sip:mcptt-group-a@mcx.example.org", "sip:mcptt-group-d@mcx.example.org"}
	s.post("/console/regroup", url.Values{"csrf": {s.signIn(demo.Owner, auth.Admin)}, "id": {incident}, "group": parts}).leadsTo(groupURL(incident))
	// Users A and B are in both groups, and user C in one.
	s.get(homePath+"?q=incident").shows(http.StatusOK, `wide-only">3<`)
	s.get(groupURL(incident)).shows(http.StatusOK, "3 members", demo.UserA)
	s.get(groupURL(incident)+"?q=user-c").shows(http.StatusOK, "1 member found").hides(demo.UserA)
}

func TestTheHistoryTabIsForThoseWhoMayOpenIt(t *testing.T) {
	page := groupURL("sip:mcptt-group-a@mcx.example.org")
	s := newSite(t, &Console{})
	s.loadDemo()
	s.signIn(demo.Owner, 0)
	s.get(page).shows(http.StatusOK, ">History<")
	s.signIn("sip:call-server@mcx.example.org", auth.Server)
	s.get(page).shows(http.StatusOK).hides(">History<")
}

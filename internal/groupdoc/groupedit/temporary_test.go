package groupedit_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func documentOfJSON(t *testing.T, fields string) *xmldoc.Document {
	t.Helper()
	wanted := client.NewGroup{ID: "sip:group@example.org"}
	if err := json.Unmarshal([]byte("{"+fields+"}"), &wanted); err != nil {
		t.Fatal(err)
	}
	doc, err := groupedit.New(wanted)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestATemporaryGroupInheritsWhatItsRequestLeavesOut(t *testing.T) {
	for _, c := range []struct {
		name, first, second, request string
		services, settings           string
	}{
		{
			name: "every service", first: `"services": ["mcvideo"]`, second: `"services": ["mcdata"]`,
			services: "mcvideo mcdata", settings: `{}`,
		},
		{
			name: "the highest priority", first: `"settings": {"on-network-group-priority": 9}`, second: `"settings": {"on-network-group-priority": 10}`,
			services: "mcptt", settings: `{"on-network-group-priority":10}`,
		},
		{
			name: "a protection that is on by default", first: `"settings": {"protect-media": false}`,
			services: "mcptt", settings: `{"protect-media":true}`,
		},
		{
			name: "no protection from a group of another service", first: `"settings": {"protect-media": false}`, second: `"services": ["mcvideo"]`,
			services: "mcptt mcvideo", settings: `{"protect-media":false}`,
		},
		{
			name: "the right to short data", first: `"services": ["mcdata"], "settings": {"mcdata-allow-short-data-service": true}`, second: `"services": ["mcdata"]`,
			services: "mcdata", settings: `{"mcdata-allow-short-data-service":true}`,
		},
		{
			name:     "nothing that the request gives",
			first:    `"settings": {"on-network-group-priority": 9, "protect-media": true}`,
			second:   `"services": ["mcvideo"], "settings": {"mcvideo-on-network-group-priority": 3}`,
			request:  `, "services": ["mcptt"], "settings": {"on-network-group-priority": 1, "protect-media": false}`,
			services: "mcptt", settings: `{"on-network-group-priority":1,"protect-media":false}`,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			var report schema.Report
			constituents := []*groupdoc.Group{groupdoc.Read(documentOfJSON(t, c.first), &report), groupdoc.Read(documentOfJSON(t, c.second), &report)}
			doc, err := groupedit.Inherit(documentOfJSON(t, `"constituents": ["sip:a@example.org", "sip:b@example.org"]`+c.request), constituents)
			if err != nil {
				t.Fatal(err)
			}
			groupdoc.Schema.Validate(doc, &report)
			g := groupedit.Describe(groupdoc.Read(doc, &report))
			settings, err := json.Marshal(g.Settings)
			if services := strings.Join(g.Services, " "); err != nil || services != c.services || string(settings) != c.settings || len(report.Problems) > 0 {
				t.Errorf("got %s with %s, want %s with %s; problems: %v %v", services, settings, c.services, c.settings, report.Problems, err)
			}
		})
	}
}

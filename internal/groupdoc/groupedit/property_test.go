package groupedit_test

import (
	"encoding/json"
	"errors"
	"flag"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// TestMain fixes the seed, unless -rapid.seed gives another.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// starts are empty groups in several layouts, with comments and foreign elements.
var starts = []string{
	wrap("\n\t\t<!--keep-->\n\t\t<list> <!--keep-->\n\t\t\t<x:keep/>\n\t\t</list> <!--keep-->\n\t\t<g:anyExt><x:keep/></g:anyExt>"),
	strings.ReplaceAll(wrap("\n\t\t<list/>\n\t\t<p:ruleset>\n<!--keep-->\n</p:ruleset>\n\t\t<x:keep/>"), "\n", "\r\n"),
	`<a:group xmlns:a="urn:oma:xml:poc:list-service" xmlns:cp="urn:x"><a:list-service uri="sip:g@x"><cp:keep/><!--keep--></a:list-service></a:group>`,
	`<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="sip:g@x"/></group>`,
}

const (
	corner  = `{"Longitude":1,"Latitude":2}`
	english = `{"langType":"en","langText":"a"}`
	french  = `{"langType":"fr","langText":"b"}`
)

// samples are values by a setting's kind, or by its name if it is structured.
var samples = map[string][]string{
	"flag": {"true"}, "boolean": {"true", "false"}, "integer": {"1", "200"}, "duration": {`"PT1S"`, `"P1D"`},
	"hex": {`"01"`, `"08"`}, "text": {`""`, `"<a>&]]>"`},
	"preferred-voice-encodings":   {`["a"]`, `["a","b","a"]`, `["c","b","a"]`},
	"forbidden-deaffiliation-FAs": {`[{"uri-entry":"sip:f@x"}]`, `[{"uri-entry":"sip:e@x","display-name":"E"},{"uri-entry":"sip:f@x"}]`},
	"permitted-geographic-area": {`{}`, `{"PolygonArea":[[` + corner + `,` + corner + `,` + corner + `]]}`,
		`{"EllipsoidArcArea":[{"Center":` + corner + `,"Radius":1,"OffsetAngle":2,"IncludedAngle":3}]}`},
	"mcdata-enhanced-status-operational-values": {
		`[{"id":1,"shortText":[` + english + `],"description":[` + french + `]}]`,
		`[{"id":1,"shortText":[` + french + `,` + english + `],"description":[` + french + `]}]`},
	"mcdata-mcdata-id": {`{"uri":"sip:d@x"}`, `{"uri":"sip:e@x","display-name":"E"}`},
}

var sampleConditions = []string{
	`{}`, `{"member":true}`, `{"otherIdentity":true,"services":["mcptt","mcdata"]}`, `{"lists":["a","b"]}`,
	`{"users":["sip:a@x"],"domains":[{},{"domain":"x","exceptUsers":["sip:b@x"],"exceptDomains":["y"]}]}`,
	`{"users":["sip:b@x"],"validity":[{"from":"2030-01-01T00:00:00Z","until":"2031-01-01T00:00:00Z"}]}`,
	`{"member":true,"other":["<y:when xmlns:y=\"urn:y\">now</y:when>"]}`,
}

func pick[T any](t *rapid.T, values ...T) T { return rapid.SampledFrom(values).Draw(t, "pick") }

func some(t *rapid.T, values ...string) []string {
	return slices.DeleteFunc(values, func(string) bool { return rapid.Bool().Draw(t, "drop") })
}

// drawSettings returns a change, and makes it in the model.
func drawSettings(t *rapid.T, infos []groupedit.SettingInfo, model client.Settings) client.Settings {
	change := client.Settings{}
	for _, s := range infos {
		values := slices.Concat(samples[s.Name], samples[s.Kind])
		if len(values) == 0 || s.Name == "user-priority" || s.Name == "participant-type" || !pick(t, false, true) {
			continue
		}
		change[s.Name] = json.RawMessage(pick(t, append(values, "null")...))
	}
	maps.Copy(model, change)
	maps.DeleteFunc(model, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
	return change
}

func drawMembers(t *rapid.T, model *client.Group, prune bool) []client.Member {
	ids := some(t, "sip:a@x", "sip:b@x", "tel:+123")
	model.Members = slices.DeleteFunc(model.Members, func(m client.Member) bool { return prune && !slices.Contains(ids, m.ID) })
	members := []client.Member{}
	for _, id := range ids {
		i := slices.IndexFunc(model.Members, func(m client.Member) bool { return m.ID == id })
		if i < 0 {
			i = len(model.Members)
			model.Members = append(model.Members, client.Member{ID: id, MemberDetails: client.MemberDetails{Settings: client.Settings{}}})
		}
		stored := &model.Members[i]
		details := client.MemberDetails{Name: pick(t, nil, new(""), new("A"), new("<\"\r\n&")), Priority: pick(t, nil, new(0), new(9))}
		details.Settings = drawSettings(t, groupedit.MemberSettings(), stored.Settings)
		if details.Name != nil {
			stored.Name = details.Name
			if *details.Name == "" {
				stored.Name = nil
			}
		}
		if details.Priority != nil {
			stored.Priority = details.Priority
		}
		members = append(members, client.Member{ID: id, MemberDetails: details})
	}
	return members
}

func drawRule(t *rapid.T, model *client.Group, id string) client.Rule {
	rule := client.Rule{ID: id, Conditions: fromJSON[client.Conditions](t, pick(t, sampleConditions...)), Actions: map[string]bool{}}
	for _, action := range some(t, "join-handling", "allow-anonymity", "mcdata-allow-emergency-alert") {
		rule.Actions[action] = pick(t, false, true)
	}
	if i := slices.IndexFunc(model.Rules, func(r client.Rule) bool { return r.ID == id }); i >= 0 {
		model.Rules[i] = rule
	} else {
		model.Rules = append(model.Rules, rule)
	}
	return rule
}

func drawChange(t *rapid.T, model *client.Group) client.GroupChange {
	var c client.GroupChange
	for _, part := range some(t, "name", "services", "members", "lists", "rules", "settings") {
		switch part {
		case "name":
			model.Name = pick(t, "", "Fire", "<!--&")
			c.Name = new(model.Name)
		case "services":
			model.Services = pick(t, []string{"mcptt"}, []string{"mcvideo", "mcdata"}, []string{"mcptt", "mcdata"})
			c.Services = model.Services
		case "members":
			c.Members = drawMembers(t, model, true)
		case "lists":
			model.Lists = pick(t, []string{}, []string{"a"}, []string{"a", "b"})
			c.Lists = model.Lists
		case "rules":
			ids := some(t, "r", "s")
			model.Rules = slices.DeleteFunc(model.Rules, func(r client.Rule) bool { return !slices.Contains(ids, r.ID) })
			c.Rules = []client.Rule{}
			for _, id := range ids {
				c.Rules = append(c.Rules, drawRule(t, model, id))
			}
		case "settings":
			c.Settings = drawSettings(t, groupedit.GroupSettings(), model.Settings)
		}
	}
	return c
}

func TestAnyChangesGiveAStrictDocumentThatMatchesTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		start := pick(t, starts...)
		doc := parse(t, start)
		model := fromJSON[client.Group](t, `{"id":"sip:g@x","services":["mcptt"],"members":[],"rules":[],"settings":{}}`)
		keep := func(next *xmldoc.Document, err error) {
			if err != nil {
				t.Fatal(err)
			}
			doc = next
		}
		removed := func(there bool, next *xmldoc.Document, err error) {
			if there {
				keep(next, err)
			} else if !errors.Is(err, refusal.NotFound) {
				t.Fatalf("removing what is absent gives %v", err)
			}
		}
		for range rapid.IntRange(1, 12).Draw(t, "steps") {
			switch pick(t, "change", "change", "members", "rule", "remove member", "remove rule") {
			case "change":
				keep(groupedit.Change(doc, drawChange(t, &model)))
			case "members":
				keep(groupedit.PutMembers(doc, drawMembers(t, &model, false), false))
			case "rule":
				keep(groupedit.PutRule(doc, drawRule(t, &model, pick(t, "r", "s"))))
			case "remove member":
				count := len(model.Members)
				model.Members = slices.DeleteFunc(model.Members, func(m client.Member) bool { return m.ID == "sip:a@x" })
				next, err := groupedit.RemoveMember(doc, "sip:a@x")
				removed(len(model.Members) < count, next, err)
			case "remove rule":
				count := len(model.Rules)
				model.Rules = slices.DeleteFunc(model.Rules, func(r client.Rule) bool { return r.ID == "r" })
				next, err := groupedit.RemoveRule(doc, "r")
				removed(len(model.Rules) < count, next, err)
			}
			model.MemberCount, model.Disabled = len(model.Members), model.Settings["on-network-disabled"] != nil
			described := groupedit.Describe(read(t, doc, true))
			wantJSON(t, described, toJSON(t, model))
			if strings.Count(doc.String(), "keep") != strings.Count(start, "keep") {
				t.Fatalf("a comment or an extension is lost:\n%s", doc)
			}
			if again, err := groupedit.Change(doc, restated(described)); again != doc {
				t.Fatalf("restating\n%s\ngives %v\n%v", doc, err, again)
			}
		}
	})
}

package groupedit_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
)

func TestChangeTouchesOnlyWhatItMust(t *testing.T) {
	for _, c := range []struct{ name, before, change, after string }{
		{"a name is text", "", `{"name":"<b>&"}`, "\n\t\t<display-name>&lt;b&gt;&amp;</display-name>"},
		{"a value keeps its comment", "<display-name xml:lang='en'>A<!--c--></display-name>", `{"name":"B"}`,
			"<display-name xml:lang='en'>B<!--c--></display-name>"},
		{"elements go in the schema's order", "\n\t\t<x:y/>",
			`{"settings":{"on-network-disabled":true,"invite-members":false},"members":[{"id":"sip:a@x"}],"name":"N"}`,
			"\n\t\t<display-name>N</display-name>\n\t\t<list>\n\t\t\t<entry uri=\"sip:a@x\"/>\n\t\t</list>" +
				"\n\t\t<invite-members>false</invite-members>\n\t\t<x:y/>\n\t\t<g:on-network-disabled/>"},
		{"an entry precedes externals", "<list><external anchor='a'/></list>", `{"members":[{"id":"sip:a@x"}]}`,
			`<list><entry uri="sip:a@x"/><external anchor='a'/></list>`},
		{"a remark stays on its line", "<list>\r\n <entry uri='sip:a@x'/> <!--a-->\r\n</list>", `{"members":[{"id":"sip:a@X"},{"id":"sip:b@x"}]}`,
			"<list>\r\n <entry uri='sip:a@x'/> <!--a-->\r\n <entry uri=\"sip:b@x\"/>\r\n</list>"},
		{"spellings are found", "<list><r:entry uri='sip:a@x'><r:mcdata-mcdata-id uri='sip:d@x'/><display-name>A</display-name></r:entry></list>",
			`{"members":[{"id":"sip:d@x","name":"B"}]}`,
			"<list><r:entry uri='sip:a@x'><r:mcdata-mcdata-id uri='sip:d@x'/><display-name>B</display-name></r:entry></list>"},
		{"false and null remove", "\n\t\t<g:on-network-disabled/>\n\t\t<g:owner>o</g:owner>", `{"settings":{"on-network-disabled":false,"owner":null}}`, ""},
		{"values are written strictly", "<x:y/>", `{"settings":{"on-network-hang-timer":"30","on-network-group-priority":"07"}}`,
			"<x:y/><g:on-network-group-priority>7</g:on-network-group-priority><g:on-network-hang-timer>PT30S</g:on-network-hang-timer>"},
		{"an item moves with its extension",
			"<g:preferred-voice-encodings><g:encoding name='a' x:k='1'/><g:encoding name='b'/><x:y/></g:preferred-voice-encodings>",
			`{"settings":{"preferred-voice-encodings":["b","a"]}}`,
			"<g:preferred-voice-encodings><g:encoding name='b'/><g:encoding name='a' x:k='1'/><x:y/></g:preferred-voice-encodings>"},
		{"a rule keeps its extensions",
			"<p:ruleset><p:rule p:id='r'><p:actions><p:join-handling>1</p:join-handling><allow-anonymity>1</allow-anonymity><x:a/></p:actions><p:transformations/></p:rule></p:ruleset>",
			`{"rules":[{"id":"r","conditions":{"member":true},"actions":{"join-handling":false}}]}`,
			"<p:ruleset><p:rule p:id='r'><p:conditions><is-list-member/></p:conditions><p:actions><p:join-handling>false</p:join-handling><x:a/></p:actions><p:transformations/></p:rule></p:ruleset>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			doc, err := groupedit.Change(parse(t, wrap(c.before)), fromJSON[client.GroupChange](t, c.change))
			if err != nil || doc.String() != wrap(c.after) {
				t.Fatalf("got %v\n%v\nwant\n%s", err, doc, wrap(c.after))
			}
			read(t, doc, false)
		})
	}
}

func TestRefusalNamesTheField(t *testing.T) {
	for change, want := range map[string]string{
		`{"settings":{"protect-medai":true}}`:                                "did you mean protect-media?",
		`{"settings":{"protect-media":"yes"}}`:                               `settings.protect-media is "yes"; it must be true or false`,
		`{"settings":{"on-network-group-priority":1.5}}`:                     "a number from 0 to 255",
		`{"settings":{"owner":7}}`:                                           "settings.owner is 7",
		`{"settings":{"on-network-temporary":null}}`:                         "read-only",
		`{"settings":{"preferred-voice-encodings":"AMR"}}`:                   "must be an array",
		`{"settings":{"preferred-voice-encodings":[null]}}`:                  "encodings[0] is null",
		`{"settings":{"forbidden-deaffiliation-FAs":[{}]}}`:                  "FAs[0] needs uri-entry",
		`{"settings":{"permitted-geographic-area":{"Polygon":[]}}}`:          "did you mean PolygonArea?",
		`{"services":["mcvidoe"]}`:                                           "did you mean mcvideo?",
		`{"services":[]}`:                                                    "services is empty",
		`{"name":"a\u0000"}`:                                                 "name holds the character U+0000",
		`{"members":[{}]}`:                                                   "id is missing",
		`{"members":[{"id":"sip:a@x","name":"\uffff"}]}`:                     "members[sip:a@x].name",
		`{"rules":[{"id":"a b"}]}`:                                           "a rule's id",
		`{"rules":[{"id":"r"},{"id":"r"}]}`:                                  "twice",
		`{"rules":[{"id":"r","actions":{"join":true,"join-handlin":true}}]}`: "rules[r].actions: unknown action",
		`{"rules":[{"id":"r","conditions":{"other":["<x:a/><x:b/>"]}}]}`:     "other[0] must be one XML element",
		`{"rules":[{"id":"r","conditions":{"other":["</p:conditions>"]}}]}`:  "other[0] must be one XML element",
	} {
		_, err := groupedit.Change(parse(t, wrap("")), fromJSON[client.GroupChange](t, change))
		if !errors.Is(err, refusal.BadRequest) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want a bad request with %q", change, err, want)
		}
	}
}

func TestDescriptionReadsSpellingsAndChangesNothing(t *testing.T) {
	doc := parse(t, wrap(`<list><r:entry uri="sip:a@x"><g:user-priority>+07</g:user-priority><r:mcvideo-mcvideo-id uri="sip:v@x"/></r:entry></list>
		<g:on-network-hang-timer>5</g:on-network-hang-timer><g:off-network-ProSe-media-PPPP>8</g:off-network-ProSe-media-PPPP>
		<g:anyExt><g:audio-mixing-performed-in-the-network>1</g:audio-mixing-performed-in-the-network></g:anyExt>
		<p:ruleset><p:rule p:id="r"><p:conditions><x:when/><p:identity><p:many domain=""/></p:identity>
		<o:service-list><o:service o:enabler="urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"/></o:service-list></p:conditions>
		<p:actions><p:join-handling>1</p:join-handling><x:a/></p:actions></p:rule></p:ruleset>`))
	g := groupedit.Describe(read(t, doc, false))
	wantJSON(t, g, `{"id":"sip:g@x","name":"","services":["mcptt"],"memberCount":1,"etag":"",
		"members":[{"id":"sip:a@x","priority":7,"settings":{"mcvideo-mcvideo-id":{"uri":"sip:v@x"}}}],
		"settings":{"on-network-hang-timer":"PT5S","off-network-ProSe-media-PPPP":"08","audio-mixing-performed-in-the-network":true},
		"rules":[{"id":"r","actions":{"join-handling":true},"conditions":{"services":["mcdata"],"other":["<x:when xmlns:x=\"urn:x\"/>",
		"<p:identity xmlns:p=\"urn:ietf:params:xml:ns:common-policy\"><p:many domain=\"\"/></p:identity>"]}}]}`)
	if again, err := groupedit.Change(doc, restated(g)); again != doc {
		t.Errorf("restating the group gives %v\n%v", err, again)
	}
}

func TestNewGroupLetsMembersCallInItsServices(t *testing.T) {
	const calls = `"allow-initiate-conference":true,"join-handling":true,`
	for request, actions := range map[string]string{
		`{"id":"sip:g@x"}`:                       `"allow-MCPTT-emergency-call":true,"allow-imminent-peril-call":true,"allow-MCPTT-emergency-alert":true`,
		`{"id":"sip:g@x","services":["mcdata"]}`: `"mcdata-allow-transmit-data-in-this-group":true,"mcdata-allow-emergency-alert":true`,
	} {
		doc, err := groupedit.New(fromJSON[client.NewGroup](t, request))
		if err != nil {
			t.Fatal(err)
		}
		wantJSON(t, groupedit.Rules(read(t, doc, true)), `[{"id":"members","conditions":{"member":true},"actions":{`+calls+actions+`}}]`)
		if !strings.Contains(doc.String(), "\n        <cp:conditions>\n          <is-list-member/>\n") {
			t.Errorf("not indented:\n%s", doc)
		}
	}
}

func TestConstituentsMakeATemporaryGroup(t *testing.T) {
	doc, err := groupedit.New(client.NewGroup{ID: "sip:t@x", Constituents: []string{"sip:a@x", "sip:b@x"}})
	if err != nil {
		t.Fatal(err)
	}
	g := read(t, doc, true)
	wantJSON(t, groupedit.Summarize(g).Constituents, `["sip:a@x","sip:b@x"]`)
	wantJSON(t, groupedit.Settings(g), `{}`)
}

func TestKindsFollowTheElementTable(t *testing.T) {
	want := map[string]string{
		"on-network-disabled": "flag", "invite-members": "boolean", "mcdata-default-charset": "integer", "owner": "text",
		"on-network-hang-timer": "duration", "off-network-ProSe-media-PPPP": "hex", "off-network-ProSe-media-PQI": "hex",
		"preferred-voice-encodings": "list", "permitted-geographic-area": "structure",
	}
	for _, s := range groupedit.GroupSettings() {
		if want[s.Name] == s.Kind {
			delete(want, s.Name)
		}
		if mark := s.Name == "on-network-temporary" || s.Name == "on-network-regrouped"; s.ReadOnly != mark {
			t.Errorf("%s has ReadOnly %t", s.Name, s.ReadOnly)
		}
	}
	if len(want) > 0 {
		t.Errorf("missing, or of another kind: %v", want)
	}
}

package rules_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/schema/schematest"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const usage schema.Namespace = "urn:usage"

var table = schema.New(rules.RulesetElement(
	[]*schema.Element{usage.Element("talk", schema.Simple(schema.Boolean))},
	[]*schema.Element{usage.Element("mcptt-speech", &schema.Type{}), usage.Element("mcvideo-video-media", &schema.Type{})},
), "")

func document(content string) string {
	return `<ruleset xmlns="urn:ietf:params:xml:ns:common-policy" xmlns:ls="urn:oma:xml:poc:list-service"
		xmlns:ocp="urn:oma:xml:xdm:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:u="urn:usage" xmlns:x="urn:x">` + content + "</ruleset>"
}

func read(t *testing.T, content string) (rules.Ruleset, *schema.Report) {
	t.Helper()
	doc, err := xmldoc.Parse(document(content), xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	report := &schema.Report{}
	table.Validate(doc, report)
	if len(report.Problems) > 0 {
		t.Fatalf("%s: %v", content, report.Problems)
	}
	return rules.Read(table.Root(doc), report), report
}

// rule grants talk on some conditions.
func rule(id, conditions string) string {
	return `<rule id="` + id + `"><conditions>` + conditions + "</conditions><actions><u:talk>true</u:talk></actions></rule>"
}

func TestXmllintAgreesWithTheTable(t *testing.T) {
	const from, until = "<from>2030-01-01T00:00:00Z</from>", "<until>2031-01-01T00:00:00Z</until>"
	text := document(`<rule id="r"><conditions>
		<identity><one id="sip:a@b"><x:a/></one><many domain="b"><except id="sip:c@b"/></many></identity>
		<identity><x:a/></identity><sphere value="work"/><validity>` + from + until + from + until + `</validity>
	</conditions><actions><x:a/></actions><transformations/></rule><rule id="s"/>`)
	schematest.Agree(t, table, testenv.Shared(t, "spec/xsd/common-policy.xsd"), schematest.Variants(t, text,
		[]string{
			"text", " ", `<rule id="t"/>`, "<conditions/>", "<actions/>", "<transformations/>", `<one id="a"/>`, "<many/>", "<except/>",
			from, until, from + until, until + from, "<talk>true</talk>", "<x:a/>", `<a xmlns=""/>`,
		},
		map[xmldoc.Name]string{{Local: "id"}: `"s"`, {Local: "domain"}: `"d"`, {Space: "urn:x", Local: "a"}: `""`, rules.CommonPolicy.Name("id"): `"u"`}))
}

func TestRuleMayAskWhoTheUserIsOnlyOnce(t *testing.T) {
	who := []string{"<identity><many/></identity>", "<ls:is-list-member/>", "<ocp:external-list/>", "<ocp:other-identity/>", "<ocp:anonymous-request/>"}
	for _, first := range who {
		if _, report := read(t, rule("r", first+`<sphere value="a"/><oxe:media-list/><x:a/>`)+rule("s", first)); len(report.Problems) > 0 {
			t.Errorf("%s: %v", first, report.Problems)
		}
		for _, second := range who {
			_, report := read(t, rule("r", first+second))
			if p, _ := report.Failure(); p.Kind != schema.Constraint || !strings.HasPrefix(p.Message, "Complex rules are not allowed") {
				t.Errorf("%s%s: %v", first, second, report.Problems)
			}
		}
	}
}

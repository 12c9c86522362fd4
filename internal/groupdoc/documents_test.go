package groupdoc_test

import (
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const bindings = `xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
	xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy"
	xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:x="urn:x"`

const ann, bob = "sip:ann@example.org", "sip:bob@example.org"

// document is the group sip:fire@example.org with this content in its list-service.
func document(content string) string {
	return "<group " + bindings + `><list-service uri="sip:fire@example.org">` + content + "</list-service></group>"
}

// gi is an element of the 3GPP namespace.
func gi(name, content string) string { return "<gi:" + name + ">" + content + "</gi:" + name + ">" }

func list(content string) string       { return "<list>" + content + "</list>" }
func entry(uri, content string) string { return `<entry uri="` + uri + `">` + content + "</entry>" }

func ruleset(actions string) string {
	return `<cp:ruleset><cp:rule id="r"><cp:actions>` + actions + "</cp:actions></cp:rule></cp:ruleset>"
}

func supported(enabler, media string) string {
	return `<oxe:supported-services><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.` + enabler + `"><oxe:group-media>` +
		media + "</oxe:group-media></oxe:service></oxe:supported-services>"
}

func constituents(ids ...string) string {
	var content string
	for _, id := range ids {
		content += gi("constituent-MCPTT-group-ID", id)
	}
	return gi("constituent-MCPTT-group-IDs", content)
}

func regrouped(content string) string {
	return `<gi:on-network-regrouped temporary-MCPTT-group-ID="sip:t@example.org" temporary-MCPTT-group-requestor="sip:ann@example.org">` +
		content + "</gi:on-network-regrouped>"
}

func parse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return doc
}

// check validates a document, and reads it unless it breaks the schema.
func check(t *testing.T, text string, strict bool) (*groupdoc.Group, *schema.Report) {
	t.Helper()
	doc, report := parse(t, text), &schema.Report{Strict: strict}
	groupdoc.Schema.Validate(doc, report)
	if report.Has(schema.Invalid) {
		return nil, report
	}
	return groupdoc.Read(doc, report), report
}

// read reads a document that must have no problem and no warning.
func read(t *testing.T, text string) *groupdoc.Group {
	t.Helper()
	group, report := check(t, text, true)
	if len(report.Problems) > 0 {
		t.Fatalf("%s: %v", text, report.Problems)
	}
	return group
}

// refused requires that a document fails with a problem of a kind, and returns it.
func refused(t *testing.T, text string, kind schema.Kind) schema.Problem {
	t.Helper()
	_, report := check(t, text, false)
	p, failed := report.Failure()
	if !failed || p.Kind != kind {
		t.Errorf("%s\nhas the problems %v, want one of the kind %d", text, report.Problems, kind)
	}
	return p
}

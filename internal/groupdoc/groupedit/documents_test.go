package groupedit_test

import (
	"encoding/json"
	"reflect"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

const open = `<group xmlns="urn:oma:xml:poc:list-service" xmlns:r="urn:ietf:params:xml:ns:resource-lists"` +
	` xmlns:p="urn:ietf:params:xml:ns:common-policy" xmlns:o="urn:oma:xml:xdm:extensions"` +
	` xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:x="urn:x">`

// wrap returns a group whose list-service has this content.
func wrap(content string) string {
	return open + "\n\t<list-service uri=\"sip:g@x\">" + content + "\n\t</list-service>\n</group>"
}

func parse(t tester, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return doc
}

// read fails unless the document is valid against the schema.
func read(t tester, doc *xmldoc.Document, strict bool) *groupdoc.Group {
	t.Helper()
	report := &schema.Report{Strict: strict}
	groupdoc.Schema.Validate(parse(t, doc.String()), report)
	if problem, failed := report.Failure(); failed {
		t.Fatalf("%s in\n%s", problem.Message, doc)
	}
	return groupdoc.Read(doc, report)
}

func fromJSON[T any](t tester, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func toJSON[T any](t tester, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return string(text)
}

func wantJSON[T any](t tester, got T, want string) {
	t.Helper()
	if text := toJSON(t, got); !reflect.DeepEqual(fromJSON[any](t, text), fromJSON[any](t, want)) {
		t.Fatalf("got  %s\nwant %s", text, want)
	}
}

// restated returns the change that sets all that a description says.
func restated(g client.Group) client.GroupChange {
	return client.GroupChange{Name: &g.Name, Services: g.Services, Members: g.Members, Lists: append([]string{}, g.Lists...), Rules: g.Rules, Settings: g.Settings}
}

package schema_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	ns      schema.Namespace = "urn:t"
	watched schema.Namespace = "urn:w"
)

var table = schema.New(ns.Element("root", schema.Sequence(
	schema.One(ns.Element("head", &schema.Type{})),
	schema.Many(&schema.Element{
		Name: ns.Name("item"), Spellings: []xmldoc.Name{watched.Name("item")},
		Type: &schema.Type{Attributes: []schema.Attribute{schema.Required("id", schema.ID, watched.Name("id"))}},
	}),
	schema.Optional(ns.Element("open", schema.Sequence(schema.Many().Or(schema.Any())))),
	schema.Many(&schema.Element{Name: watched.Name("priority"), Type: schema.Simple(schema.UnsignedByte), Once: true}).Or(ns.Others()),
)), watched)

const rootTag = `<root xmlns="urn:t" xmlns:w="urn:w" xmlns:x="urn:x">`

func validate(t *testing.T, content string) (*xmldoc.Document, *schema.Report) {
	t.Helper()
	doc, err := xmldoc.Parse(rootTag+content+"</root>", xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	report := &schema.Report{}
	table.Validate(doc, report)
	return doc, report
}

func TestProblemSaysWhatAndWhere(t *testing.T) {
	for _, tc := range []struct {
		before, from string // the content, split at the problem
		kind         schema.Kind
		message      string
	}{
		{"<head/>", "<head/>", schema.Invalid, "root may hold at most 1 of head"},
		{`<item id="a"/>`, "<head/>", schema.Invalid, "head must come before item"},
		{"<head/>", "<item/>", schema.Invalid, "item needs the attribute id"},
		{`<head/><item id="a"/><item `, `id="a"/>`, schema.Invalid, `"a" is used twice`},
		{`<head/><item id="a" `, `w:id="b"/>`, schema.Invalid, "attribute id twice"},
		{"<head ", `x:a="1"/>`, schema.Invalid, "head may not have the attribute a"},
		{"", "<head>x</head>", schema.Invalid, "head must be empty"},
		{"<head/>", "<iten/>", schema.Invalid, "did you mean item?"},
		{"<head/>", "<priority/>", schema.Invalid, "did you mean priority of the namespace urn:w?"},
		{"<head/>", "<w:priority>high</w:priority>", schema.Invalid, `priority is "high"; it must be a number from 0 to 255`},
		{"<head/><w:priority>", "<x:a/></w:priority>", schema.Invalid, "priority holds an element"},
		{"<head/><w:priority>1</w:priority>", "<w:priority>1</w:priority>", schema.Constraint, "priority is given twice"},
		{"<head/>", "<w:PRIORTY/>", schema.NonStandard, "did you mean priority?"},
		{"<head/><open>", "<w:priority/></open>", schema.NonStandard, "it belongs in root"},
		{"<head/>", `<w:item id="a"/>`, schema.NonStandard, "w:item belongs in the namespace urn:t"},
	} {
		_, report := validate(t, tc.before+tc.from)
		if len(report.Problems) != 1 {
			t.Errorf("%s%s has the problems %v, want one", tc.before, tc.from, report.Problems)
		} else if p := report.Problems[0]; p.Kind != tc.kind || p.Offset != len(rootTag+tc.before) || !strings.Contains(p.Message, tc.message) {
			t.Errorf("%s%s has %v, want %v", tc.before, tc.from, p, tc)
		}
	}
}

func TestWildcardAdmitsAnElementWithAllItHolds(t *testing.T) {
	if _, report := validate(t, `<head/><open><head>x</head><a xmlns=""/></open><x:a b="c"><item/>text</x:a>`); len(report.Problems) > 0 {
		t.Error(report.Problems)
	}
}

func TestNodeReadsASpellingWithItsMeaning(t *testing.T) {
	doc, _ := validate(t, `<head/><w:item w:id=" a "/>`)
	root := table.Root(doc)
	item, ok := root.First(ns.Name("item"))
	if !ok || item.Attr("id") != "a" || root.ChildName(watched.Name("item")) != ns.Name("item") {
		t.Errorf("w:item is not read as the item a")
	}
	var none *schema.Schema
	if got := none.Root(doc).Child(1).Name(); got != watched.Name("item") {
		t.Errorf("with no table w:item is %v", got)
	}
}

func TestFailureIsTheFirstOfTheWeightiestProblems(t *testing.T) {
	report := &schema.Report{}
	for i, step := range []struct {
		kind    schema.Kind
		failure int // its offset, or -1
	}{{schema.Advice, -1}, {schema.NonStandard, -1}, {schema.NotUnique, 2}, {schema.Constraint, 3}, {schema.Invalid, 4}, {schema.Invalid, 4}} {
		report.Add(step.kind, i, "problem")
		if p, failed := report.Failure(); failed != (step.failure >= 0) || failed && p.Offset != step.failure {
			t.Errorf("after problem %d the failure is %v, %t", i, p, failed)
		}
	}
}

func TestFloodOfWarningsIsBoundedAndHidesNoFailure(t *testing.T) {
	_, report := validate(t, "<head/>"+strings.Repeat("<w:priorty/>", 5000)+"<w:priority>high</w:priority>")
	if _, failed := report.Failure(); !failed || len(report.Problems) > 2000 {
		t.Errorf("failed: %t, with %d problems", failed, len(report.Problems))
	}
	hints := 0
	for _, p := range report.Problems {
		hints += strings.Count(p.Message, "did you mean")
	}
	if hints == 0 || hints > 100 {
		t.Errorf("%d hints, each a search of the table", hints)
	}
}

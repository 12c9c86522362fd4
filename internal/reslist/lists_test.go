package reslist_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/schema/schematest"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func document(content string) string {
	return `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists" xmlns:x="urn:x">` + content + "</resource-lists>"
}

func read(t *testing.T, content string) (xmldoc.Element, reslist.Lists, *schema.Report) {
	t.Helper()
	doc, err := xmldoc.Parse(document(content), xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	report := &schema.Report{}
	reslist.Schema.Validate(doc, report)
	return doc.Root(), reslist.Read(doc, report), report
}

const crew = `<list name="crew">
	<display-name xml:lang="en">Crew</display-name>
	<entry uri="sip:a@EXAMPLE.org"><display-name>A</display-name></entry>
	<list name="reserve"><entry uri="tel:+1-555"/></list>
	<entry-ref ref="resource-lists/users/u/d/~~/e"><display-name>B</display-name></entry-ref>
	<external anchor="http://example.org/l"><display-name>C</display-name></external>
</list>`

func TestXmllintAgreesWithTheTable(t *testing.T) {
	schematest.Agree(t, reslist.Schema, testenv.Shared(t, "spec/xsd/resource-lists.xsd"), schematest.Variants(t, document(crew),
		[]string{"text", " ", "<list/>", "<display-name/>", `<entry uri="a"/>`, `<entry-ref ref="a"/>`, "<external/>", "<other/>", "<x:a/>", `<a xmlns=""/>`},
		map[xmldoc.Name]string{
			{Local: "name"}: `"n"`, {Local: "uri"}: `"u"`, {Space: "urn:x", Local: "a"}: `""`, reslist.Namespace.Name("name"): `"n"`,
			{Space: xmldoc.XMLNamespace, Local: "lang"}:                                   `"no language"`,
			{Space: "http://www.w3.org/2001/XMLSchema-instance", Local: "schemaLocation"}: `"urn:x x.xsd"`,
		}))
}

func TestListHoldsItsOwnItemsAndItsNestedLists(t *testing.T) {
	root, lists, report := read(t, crew)
	outer, inner := lists[root.Child(0)], lists[root.Child(0).Child(2)]
	if len(report.Problems) > 0 || len(lists) != 2 || !slices.Equal(outer.Nested, []*reslist.List{inner}) {
		t.Fatalf("lists %v, problems %v", lists, report.Problems)
	}
	if !maps.Equal(outer.Entries, map[string]bool{"sip:a@example.org": true}) || !maps.Equal(inner.Entries, map[string]bool{"tel:+1555": true}) {
		t.Errorf("entries %v and %v", outer.Entries, inner.Entries)
	}
	if !slices.Equal(outer.Externals, []string{"http://example.org/l"}) || !slices.Equal(outer.EntryRefs, []string{"resource-lists/users/u/d/~~/e"}) {
		t.Errorf("externals %v, references %v", outer.Externals, outer.EntryRefs)
	}
}

// RFC 4826 §3.4.5.
func TestReferenceOfTheWrongFormIsRefusedOnlyWhenStrict(t *testing.T) {
	for item, wrong := range map[string]bool{
		`<entry-ref ref="resource-lists/users/sip:a@b/index/~~/e"/>`: false,
		`<entry-ref ref="/resource-lists/users/a/index/~~/e"/>`:      true,
		`<entry-ref ref="http://example.org/resource-lists"/>`:       true,
		`<entry-ref ref=""/>`: true,
		`<external anchor="HTTPS://example.org/l[@name='50%']"/>`: false,
		`<external anchor="resource-lists/users/a/index"/>`:       true,
		`<external anchor="ftp://example.org/l"/>`:                true,
		`<external anchor="http:///l"/>`:                          true,
		`<external/>`:                                             true,
	} {
		doc, err := xmldoc.Parse(document("<list>"+item+"</list>"), xmldoc.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		lenient, strict := &schema.Report{}, &schema.Report{Strict: true}
		reslist.Read(doc, lenient)
		reslist.Read(doc, strict)
		if _, refused := lenient.Failure(); refused || lenient.Has(schema.NonStandard) != wrong || strict.Has(schema.Constraint) != wrong {
			t.Errorf("%s: %v, and when strict %v", item, lenient.Problems, strict.Problems)
		}
	}
}

// RFC 4826 §3.4.5.
func TestKeysAreUniqueAmongSiblings(t *testing.T) {
	for content, field := range map[string]string{
		`<list name="a"/><list name="a"/>`:                          "resource-lists/list/@name",
		`<list/><list><entry uri="a"/><entry uri="a"/></list>`:      "resource-lists/list[2]/entry/@uri",
		`<list><entry-ref ref="a"/><entry-ref ref="a"/></list>`:     "resource-lists/list[1]/entry-ref/@ref",
		`<list><external anchor="a"/><external anchor="a"/></list>`: "resource-lists/list[1]/external/@anchor",
		`<list><list><list name=""/><list name=""/></list></list>`:  "resource-lists/list[1]/list[1]/list/@name",

		`<list/><list/><list name="a"/><list name="A"/>`:                                 "",
		`<list><entry uri="a"/><entry-ref ref="a"/><list><entry uri="a"/></list></list>`: "",
	} {
		_, _, report := read(t, content)
		if p, failed := report.Failure(); p.Field != field || failed && p.Kind != schema.NotUnique {
			t.Errorf("%s: %v, want the field %q", content, report.Problems, field)
		}
	}
}

package xmlpatch_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/diff/xmlpatch"
	"github.com/mcx-gms/gms/internal/xml/diff/xmlpatch/patchtest"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func parse(t rapid.TB, text string) *xmldoc.Document {
	t.Helper()
	d, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return d
}

func canonical(t rapid.TB, text string) string {
	t.Helper()
	form, err := patchtest.Canonical(text)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return form
}

// roundTrip returns the operations, having shown that they do their job.
func roundTrip(t rapid.TB, before, after string) string {
	t.Helper()
	ops, ok := xmlpatch.Diff(parse(t, before), parse(t, after))
	if !ok {
		t.Fatalf("no patch from\n%s\nto\n%s", before, after)
	}
	body, err := patchtest.Parse(parse(t, `<document xmlns="`+patchtest.Namespace+`">`+ops+`</document>`).String())
	if err != nil {
		t.Fatal(err)
	}
	got, err := patchtest.Apply(before, body.Root())
	want := canonical(t, after)
	if err != nil || got != want || (ops == "") != (canonical(t, before) == want) {
		t.Fatalf("%.2000q\npatched with\n%.2000q\nis\n%.2000q (%v)\nwant\n%.2000q", before, ops, got, err, want)
	}
	return ops
}

func TestOperationsAreThoseOfRFC5261(t *testing.T) {
	// The padding makes it dearer to replace the root than to patch it.
	root := func(content string) string {
		return `<r xmlns="urn:r" xmlns:p="urn:p" xmlns:q="urn:q" pad="` + strings.Repeat("-", 200) + `"` + content + "</r>"
	}
	for _, c := range []struct{ name, before, after, want string }{
		{"4.3.1 append an element", `><a/>`, `><a/><b/>`, `<add sel="*"><b xmlns="urn:r"/></add>`},
		{"4.3.2 add an attribute", `>`, ` p:k="&lt;">`, `<add sel="*" type="@p:k" xmlns:p="urn:p">&lt;</add>`},
		{"4.3.4 add a comment", `><a/>`, `><!--c--><a/>`, `<add sel="*/*[1]" pos="before"><!--c--></add>`},
		{"4.3.5 add several nodes", `> <a/>`, `> <p:b/> <a/>`, `<add sel="*/*[1]" pos="before"><p:b xmlns:p="urn:p"/> </add>`},
		{"4.4.1 replace an element", `><a/>`, `><a xmlns=""/>`, `<replace sel="*/*[1]"><a xmlns=""/></replace>`},
		{"4.4.2 replace a value", ` xml:lang="en">`, ` xml:lang="">`, `<replace sel="*/@xml:lang"/>`},
		{"4.4.6 replace a text", `>a<b/>c`, `>a<b/>d`, `<replace sel="*/text()[2]">d</replace>`},
		{"4.5.1 remove an element", `> <a/> <b/> `, `> <b/> `, `<remove sel="*/*[1]" ws="after"/>`},
		{"4.5.2 remove an attribute", ` k="v">`, `>`, `<remove sel="*/@k"/>`},
		{"4.5.5 remove an instruction", `><?a b?>`, `>`, `<remove sel="*/processing-instruction()[1]"/>`},
		{"another spelling", "><a k='v'/><a k='v'></a>&#65;\r\n", "><a k='v'></a><a k='v'/><![CDATA[A]]>\n", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := roundTrip(t, root(c.before), root(c.after)); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestOnlyAChangeOutsideTheRootHasNoPatch(t *testing.T) {
	const before = `<!--c--><r/>`
	for after, want := range map[string]bool{
		"\uFEFF<?xml version=\"1.0\"?>\n<!--c-->\n<s/>\n": true,
		`<r/>`:              false,
		`<r/><!--c-->`:      false,
		`<!--d--><r/>`:      false,
		`<!--c--><r/><?p?>`: false,
	} {
		if _, ok := xmlpatch.Diff(parse(t, before), parse(t, after)); ok != want {
			t.Errorf("a patch to %q: %v, want %v", after, ok, want)
		}
	}
}

func members(n int) []string {
	entries := make([]string, n)
	for i := range entries {
		entries[i] = fmt.Sprintf("\n  <!-- member -->\n  <entry uri=\"sip:%d@example.org\"><p:name>Member</p:name></entry>", i)
	}
	return entries
}

func list(entries []string) string {
	return `<group xmlns="urn:g" xmlns:p="urn:p" xmlns:unused="urn:unused"><list>` + strings.Join(entries, "") + "\n</list></group>"
}

func scatterChanges(entries []string) []string {
	entries = slices.Insert(slices.Delete(slices.Clone(entries), 10, 11), 9000, `<entry uri="sip:new@example.org"/>`)
	entries[5000] = strings.Replace(entries[5000], "Member", "Chief", 1)
	entries[100], entries[7000] = entries[7000], entries[100]
	return entries
}

func TestScatteredChangesToALargeListMakeASmallPatch(t *testing.T) {
	entries := members(10_000)
	if ops := roundTrip(t, list(entries), list(scatterChanges(entries))); len(ops) > 1000 || strings.Contains(ops, "unused") {
		t.Errorf("five changes took %d bytes:\n%.2000s", len(ops), ops)
	}
}

func BenchmarkDiff(b *testing.B) {
	entries := members(10_000)
	before := parse(b, list(entries))
	for name, changed := range map[string][]string{"one": slices.Concat(entries[:5000], entries[5001:]), "scattered": scatterChanges(entries)} {
		after := parse(b, list(changed))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				xmlpatch.Diff(before, after)
			}
		})
	}
}

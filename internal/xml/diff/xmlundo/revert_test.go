package xmlundo

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func parse(t rapid.TB, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return doc
}

func TestRevertTakesBackOnlyWhatTheChangeTouched(t *testing.T) {
	for name, c := range map[string]struct{ before, after, current, want string }{
		"a removal returns to its place": {
			`<l><entry uri="a"/><entry uri="b"/><entry uri="c"/></l>`, `<l><entry uri="a"/><entry uri="c"/></l>`,
			`<l><entry uri="a"/><entry uri="d"/></l>`, `<l><entry uri="a"/><entry uri="b"/><entry uri="d"/></l>`,
		},
		"an entry precedes the lists": {
			`<l><entry uri="a"/><external anchor="x"/></l>`, `<l><external anchor="x"/></l>`,
			`<l><external anchor="x"/><external anchor="y"/></l>`, `<l><entry uri="a"/><external anchor="x"/><external anchor="y"/></l>`,
		},
		"a value and an attribute": {
			`<g until="1"><name>A</name><p>1</p></g>`, `<g><name>B</name><p>1</p></g>`,
			`<g><name>B</name><!-- c --><p>2</p></g>`, `<g until="1"><name>A</name><!-- c --><p>2</p></g>`,
		},
		"a prefix that is gone is declared": {
			`<l xmlns:x="urn:x"><x:a/><b/></l>`, `<l xmlns:x="urn:x"><b/></l>`, `<l><b/></l>`, `<l><x:a xmlns:x="urn:x"/><b/></l>`,
		},
	} {
		if got, err := Revert(parse(t, c.before), parse(t, c.after), parse(t, c.current)); err != nil || got.String() != c.want {
			t.Errorf("%s: got %v, %v; want %s", name, got, err, c.want)
		}
	}
}

// Each key is an entry with some value, or absent. The model of a revert is then a comparison of maps.
func TestRevertAgreesWithAModel(t *testing.T) {
	keys := []string{"a", "b", "c", "d", "e"}
	document := func(t *rapid.T, values map[string]int) *xmldoc.Document {
		text := "<g>\n <list>"
		for _, key := range keys {
			if values[key] != 0 {
				text += fmt.Sprintf("\n  <entry uri=%q><v>%d</v></entry>", key, values[key])
			}
		}
		return parse(t, text+"\n </list>\n</g>")
	}
	edited := func(t *rapid.T, values map[string]int) map[string]int {
		next := maps.Clone(values)
		maps.Copy(next, rapid.MapOfN(rapid.SampledFrom(keys), rapid.IntRange(0, 2), 0, 3).Draw(t, "edits"))
		return next
	}
	rapid.Check(t, func(t *rapid.T) {
		before := edited(t, map[string]int{"a": 1, "c": 1})
		after := edited(t, before)
		current := edited(t, after)
		want, conflicts := maps.Clone(current), false
		for _, key := range keys {
			if before[key] != after[key] {
				want[key], conflicts = before[key], conflicts || current[key] != after[key] && current[key]+before[key] != 0
			}
		}
		got, err := Revert(document(t, before), document(t, after), document(t, current))
		if _, isConflict := errors.AsType[*Conflict](err); isConflict != conflicts || err != nil && !isConflict {
			t.Fatalf("got %v; a conflict is expected: %t", err, conflicts)
		}
		if err != nil {
			return
		}
		entries := func(doc *xmldoc.Document) (texts []string) {
			for entry := range doc.Root().Child(0).Children() {
				texts = append(texts, entry.String())
			}
			return slices.Sorted(slices.Values(texts))
		}
		if !slices.Equal(entries(got), entries(document(t, want))) {
			t.Fatalf("got %s, want %v", got, want)
		}
	})
}

package xmldoc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestSearchByValueIsTheSameWithAndWithoutItsIndex(t *testing.T) {
	value := rapid.SampledFrom([]string{"", "a", "b", "ab", "z"})
	rapid.Check(t, func(t *rapid.T) {
		doc, err := xmldoc.Parse("<r></r>", xmldoc.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			var children strings.Builder
			for range rapid.IntRange(0, 50).Draw(t, "children") {
				fmt.Fprintf(&children, `<e j="%s" k="%s"/>`, value.Draw(t, "j"), value.Draw(t, "k"))
			}
			if doc, err = doc.Apply(xmldoc.Splice{Start: len("<r>"), End: len("<r>"), Text: children.String()}, xmldoc.Limits{}); err != nil {
				t.Fatal(err)
			}
			for range 30 {
				wanted, root := value.Draw(t, "wanted"), doc.Root()
				var want []int
				for i := range root.Len() {
					if root.Child(i).Attr("j") == wanted || root.Child(i).Attr("k") == wanted {
						want = append(want, i)
					}
				}
				if got := slices.Collect(root.ChildrenWithValue(wanted)); !slices.Equal(got, want) {
					t.Fatalf("%q is at %v, want %v", wanted, got, want)
				}
			}
		}
	})
}

func TestLongNamespacesAndTooManyNodesAreOverTheLimit(t *testing.T) {
	limits := xmldoc.Limits{Nodes: 4}
	doc, err := xmldoc.Parse(`<r a="1"><e/><e/></r>`, limits)
	if err != nil {
		t.Fatal(err)
	}
	_, grown := doc.Apply(doc.Root().Append("<e/>"), limits)
	_, parsed := xmldoc.Parse(`<r a="1"><e/><e b="2"/></r>`, limits)
	_, long := xmldoc.Parse(`<r xmlns="`+strings.Repeat("n", 513)+`"/>`, xmldoc.Limits{})
	for _, c := range []struct {
		err  error
		want string
	}{{grown, "limit of 4 "}, {parsed, "limit of 4 "}, {long, "limit of 512 "}} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want the %s", c.err, c.want)
		}
	}
}

package xcap_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestAFinderSelectsWhatASelectorDoes(t *testing.T) {
	usage := &xcap.Usage{Namespace: string(reslist.Namespace), Schema: reslist.Schema}
	names, value := rapid.SampledFrom([]string{"list", "entry", "external"}), rapid.IntRange(0, 40)
	rapid.Check(t, func(t *rapid.T) {
		var children strings.Builder
		for range 40 {
			fmt.Fprintf(&children, `<%s name="%d" uri="%d"/>`, names.Draw(t, "child"), value.Draw(t, "name"), value.Draw(t, "uri"))
		}
		doc, err := xmldoc.Parse(`<resource-lists xmlns="`+usage.Namespace+`">`+children.String()+"</resource-lists>", xmldoc.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		finder := xcap.Finder{}
		for range 150 {
			position, test := fmt.Sprintf("[%d]", value.Draw(t, "position")), fmt.Sprintf(`[@name="%d"]`, value.Draw(t, "tested"))
			step := rapid.OneOf(names, rapid.Just("*")).Draw(t, "step") + rapid.SampledFrom([]string{"", position, test, position + test}).Draw(t, "predicates")
			address, err := xcap.ParseAddress("resource-lists/users/u/index/~~/resource-lists/" + step)
			if err != nil {
				t.Fatal(err)
			}
			selector, err := address.Selector(usage)
			if err != nil {
				t.Fatal(err)
			}
			want, missing := selector.Element(doc)
			if got, found := finder.Element(selector, doc); found != (missing == nil) || found && got != want {
				t.Fatalf("%s: found is %v, where the selector alone gives %v", step, found, missing)
			}
		}
	})
}

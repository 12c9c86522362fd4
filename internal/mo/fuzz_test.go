package mo_test

import (
	"encoding/json"
	"errors"
	"maps"
	"regexp"
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// FuzzTNDS requires a refusal, or a document whose tree goes there and back unchanged. The trees are too
// long for blind changes to reach much, so one leaf's value, picked by number, is an input of its own.
func FuzzTNDS(f *testing.F) {
	layout := regexp.MustCompile(`\n *|<RTProperties><Format><\w+/></Format></RTProperties>`)
	documents := demo.Configuration(baseURL)
	for _, address := range slices.Sorted(maps.Keys(conformance)) {
		doc, err := xmldoc.Parse(documents[address], xmldoc.Limits{})
		if err != nil {
			f.Fatal(err)
		}
		tree, err := mo.FromConfiguration(doc)
		if err != nil {
			f.Fatal(err)
		}
		for i, value := range []string{"", "1", "true", "a &amp;\r\n b", "sip:a@b"} {
			f.Add(layout.ReplaceAllString(tree.TNDS(), ""), uint(7*i), value)
		}
	}
	values := regexp.MustCompile(`<Value>([^<]*)`)
	f.Fuzz(func(t *testing.T, text string, leaf uint, value string) {
		if found := values.FindAllStringSubmatchIndex(text, -1); found != nil {
			span := found[leaf%uint(len(found))]
			text = text[:span[2]] + value + text[span[3]:]
		}
		tnds, err := xmldoc.Parse(text, xmldoc.Limits{Depth: 64})
		if err != nil {
			return
		}
		doc, err := mo.ToConfiguration(tnds)
		if err != nil {
			if !errors.Is(err, refusal.Conflict) && !errors.Is(err, refusal.BadRequest) {
				t.Fatalf("%v is no refusal", err)
			}
			return
		}
		tree := export(t, doc)
		if !json.Valid(tree.JSON()) {
			t.Fatalf("this is not JSON:\n%s", tree.JSON())
		}
		wantRoundTrip(t, tree)
	})
}

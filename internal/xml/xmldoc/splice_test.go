package xmldoc_test

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func readTree(t *rapid.T, text string) *etree.Document {
	tree := etree.NewDocument()
	if err := tree.ReadFromString(text); err != nil {
		t.Fatalf("etree refuses %q: %v", text, err)
	}
	return tree
}

func treeDescendants(e *etree.Element) []*etree.Element {
	all := []*etree.Element{e}
	for _, child := range e.ChildElements() {
		all = append(all, treeDescendants(child)...)
	}
	return all
}

// written is a tree in etree's own form, in which equal trees are equal bytes.
func written(t *rapid.T, tree *etree.Document) string {
	text, err := tree.WriteToString()
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// drawEdit draws an edit of an element below the root. It makes the edit in
// the element's twin, and returns it as a splice.
func drawEdit(t *rapid.T, e xmldoc.Element, twin *etree.Element) xmldoc.Splice {
	text := drawElement(t, 1)
	fresh, parent, at := readTree(t, text).Root(), twin.Parent(), twin.Index()
	id := xmldoc.Name{Local: "id"}
	switch pick(t, "edit", "before", "after", "append", "replace", "content", "delete", "set attribute", "delete attribute") {
	case "before":
		parent.InsertChildAt(at, fresh)
		return e.InsertBefore(text)
	case "after":
		parent.InsertChildAt(at+1, fresh)
		return e.InsertAfter(text)
	case "append":
		twin.AddChild(fresh)
		return e.Append(text)
	case "replace":
		parent.RemoveChildAt(at)
		parent.InsertChildAt(at, fresh)
		return e.Replace(text)
	case "content":
		for len(twin.Child) > 0 {
			twin.RemoveChildAt(0)
		}
		twin.AddChild(fresh)
		return e.SetContent(text)
	case "delete":
		parent.RemoveChildAt(at)
		return e.Replace("")
	case "delete attribute":
		if a, ok := e.Attribute(id); ok {
			twin.Attr = slices.DeleteFunc(twin.Attr, func(a etree.Attr) bool { return a.FullKey() == "id" })
			return e.RemoveAttribute(a)
		}
	}
	literal := drawLiteral(t)
	twin.CreateAttr("id", readTree(t, "<a id="+literal+"/>").Root().Attr[0].Value)
	return e.SetAttribute(id, literal)
}

func TestSpliceAgreesWithTheSameEditInEtree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := parse(t, drawDocument(t))
		tree := readTree(t, doc.String())
		for range 8 {
			elements, twins := descendants(doc.Root()), treeDescendants(tree.Root())
			var splice xmldoc.Splice
			if i := rapid.IntRange(0, len(elements)-1).Draw(t, "element"); i > 0 {
				splice = drawEdit(t, elements[i], twins[i])
			} else {
				splice = doc.Root().Append("<a/>")
				tree.Root().CreateElement("a")
			}
			var err error
			if doc, err = doc.Apply(splice, xmldoc.Limits{}); err != nil {
				t.Fatalf("%+v: %v", splice, err)
			}
			if got, want := written(t, readTree(t, doc.String())), written(t, tree); got != want {
				t.Fatalf("after %+v\n got %s\nwant %s", splice, got, want)
			}
			if got, want := index(doc), index(parse(t, doc.String())); got != want {
				t.Fatalf("after %+v the index is\n%swant\n%s", splice, got, want)
			}
		}
	})
}

func TestApplyOfAnySpliceAgreesWithAFreshParse(t *testing.T) {
	limits := xmldoc.Limits{Depth: 4, Attributes: 4}
	rapid.Check(t, func(t *rapid.T) {
		doc := parse(t, drawDocument(t))
		for range 30 {
			before, s := index(doc), drawDamage(t, doc.String())
			text := doc.String()[:s.Start] + s.Text + doc.String()[s.End:]
			want, wantErr := xmldoc.Parse(text, limits)
			got, err := doc.Apply(s, limits)
			if fmt.Sprint(err) != fmt.Sprint(wantErr) {
				t.Fatalf("%q: Apply says %v, Parse %v", text, err, wantErr)
			}
			if index(doc) != before {
				t.Fatalf("%+v changed the document that it was applied to", s)
			}
			if err != nil {
				continue
			}
			if got.String() != text || index(got) != index(want) {
				t.Fatalf("%q has the index\n%swant\n%s", text, index(got), index(want))
			}
			doc = got
		}
	})
}

func drawLimits(t *rapid.T) xmldoc.Limits {
	return xmldoc.Limits{Depth: rapid.IntRange(0, 5).Draw(t, "depth"), Attributes: rapid.IntRange(0, 5).Draw(t, "attributes"), Nodes: rapid.IntRange(0, 40).Draw(t, "nodes")}
}

// The earlier version may be over the limits, as one is that was stored before they were lowered.
func TestParseNextAgreesWithAFreshParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := parse(t, drawDocument(t))
		for range 30 {
			s, limits := drawDamage(t, doc.String()), drawLimits(t)
			text := doc.String()[:s.Start] + s.Text + doc.String()[s.End:]
			want, wantErr := xmldoc.Parse(text, limits)
			got, err := doc.ParseNext(text, limits)
			if fmt.Sprint(err) != fmt.Sprint(wantErr) {
				t.Fatalf("%q within %+v: ParseNext says %v, Parse %v", text, limits, err, wantErr)
			}
			if err != nil {
				continue
			}
			if got.String() != text || index(got) != index(want) {
				t.Fatalf("%q has the index\n%swant\n%s", text, index(got), index(want))
			}
			doc = got
		}
	})
}

func TestADocumentIsWithinTheLimitsThatParseAccepts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, limits := drawDocument(t), drawLimits(t)
		_, err := xmldoc.Parse(text, limits)
		if got := parse(t, text).IsWithin(limits); got != (err == nil) {
			t.Fatalf("%q is within %+v: %v, but Parse says %v", text, limits, got, err)
		}
	})
}

func TestAnUnindexedDocumentReadsTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := parse(t, drawDocument(t))
		if got, want := index(doc.Unindexed()), index(doc); got != want {
			t.Fatalf("the index is\n%swant\n%s", got, want)
		}
	})
}

func TestSpliceCountsDepthFromTheRoot(t *testing.T) {
	doc := parse(t, "<a><b></b></a>")
	_, err := doc.Apply(doc.Root().Child(0).Append("<c><d/></c>"), xmldoc.Limits{Depth: 3})
	if refused, ok := errors.AsType[*xmldoc.Error](err); !ok || refused.Fault != xmldoc.OverLimit {
		t.Errorf("got %v, want a refusal over the limit", err)
	}
}

func liveBytes() int {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestGrownDocumentDoesNotHoldItsEarlierVersions(t *testing.T) {
	before := liveBytes()
	doc := parse(t, "<list><!--"+strings.Repeat(" ", 1<<18)+"--></list>")
	for range 200 {
		var err error
		if doc, err = doc.Apply(doc.Root().Append(`<p:entry xmlns:p="urn:p" uri="sip:a@b"/>`), xmldoc.Limits{}); err != nil {
			t.Fatal(err)
		}
	}
	if held := liveBytes() - before; held > 4*doc.Footprint() {
		t.Errorf("the document holds %d bytes, and its footprint is %d", held, doc.Footprint())
	}
}

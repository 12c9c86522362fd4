package xdm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// summaryBytes bounds the versions that one page of history rebuilds, for the rows that have no stored outline.
// Past it, a summary is just the kind of change.
const summaryBytes = 64 << 20

// Summary says in a few words what a change did.
type Summary struct {
	Text string
	// Irreversible says that restoring the previous version would not undo it.
	Irreversible bool
}

// Add appends a verb and the first few things that it befell, if there are any.
func (s *Summary) Add(verb string, names []string) {
	const most = 3
	if len(names) == 0 {
		return
	}
	if s.Text != "" {
		s.Text += "; "
	}
	if len(names) > most {
		s.Text += fmt.Sprintf("%s %s and %d more", verb, strings.Join(names[:most-1], ", "), len(names)-most+1)
	} else {
		s.Text += verb + " " + strings.Join(names, ", ")
	}
}

// outlineToStore spares a page of history the rebuilding of versions. An outline that is unusually long is not stored.
func outlineToStore(before, after *Document) store.Outline {
	const mostBytes = 4096
	if before == nil || after == nil {
		return store.Outline{}
	}
	s := summarize(before, after)
	if len(s.Text) > mostBytes {
		return store.Outline{}
	}
	return store.Outline{Text: cmp.Or(s.Text, string(store.Changed)), Irreversible: s.Irreversible}
}

func (h *history) summarize(c store.Outlined, budget *int) Summary {
	if c.Outline.Text != "" {
		return Summary(c.Outline)
	}
	if c.Kind != store.Changed || *budget < 0 {
		return Summary{}
	}
	before, beforeErr := h.version(c.Path, c.Previous)
	after, afterErr := h.version(c.Path, c.Position)
	if beforeErr != nil || afterErr != nil {
		return Summary{} // it is only a summary
	}
	*budget -= after.Size
	return summarize(before, after)
}

func summarize(before, after *Document) Summary {
	if after.usage.Summarize != nil {
		return after.usage.Summarize(before, after)
	}
	var s Summary
	s.Add("changed", DifferingChildren(before.XML.Root(), after.XML.Root()))
	return s
}

// DifferingChildren returns, in order, the local names of the children that differ between two versions of an element.
func DifferingChildren(before, after xmldoc.Element) []string {
	texts := map[string][2][]string{}
	for side, parent := range []xmldoc.Element{before, after} {
		for child := range parent.Children() {
			both := texts[child.Name().Local]
			both[side] = append(both[side], child.String())
			texts[child.Name().Local] = both
		}
	}
	maps.DeleteFunc(texts, func(_ string, both [2][]string) bool { return slices.Equal(both[0], both[1]) })
	return slices.Sorted(maps.Keys(texts))
}

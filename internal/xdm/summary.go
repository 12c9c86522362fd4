package xdm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// summaryBytes bounds the versions that one page of history rebuilds. Past it, a summary is just the kind.
const summaryBytes = 64 << 20

// summary says in a few words what a change did.
func (h *history) summary(c store.Change, budget *int) string {
	if c.Kind != store.Changed || *budget < 0 {
		return string(c.Kind)
	}
	before, beforeErr := h.cache.version(h.ctx, c.Path, c.Previous)
	after, afterErr := h.cache.version(h.ctx, c.Path, c.Position)
	if beforeErr != nil || afterErr != nil {
		return string(c.Kind) // it is only a summary
	}
	*budget -= after.Size

	var parts []string
	say := func(verb string, names []string) {
		const most = 3
		if len(names) > most {
			parts = append(parts, fmt.Sprintf("%s %s and %d more", verb, strings.Join(names[:most-1], ", "), len(names)-most+1))
		} else if len(names) > 0 {
			parts = append(parts, verb+" "+strings.Join(names, ", "))
		}
	}
	if after.group == nil {
		say("changed", differingChildren(before.xml.Root(), after.xml.Root()))
	} else {
		added, updated, removed := groupedit.CompareMembers(before.group, after.group)
		say("added", added)
		say("removed", removed)
		others := differingChildren(before.xml.Root().Child(0), after.xml.Root().Child(0))
		if len(parts)+len(updated) > 0 {
			others = slices.DeleteFunc(others, func(name string) bool { return name == "list" })
		}
		say("changed", append(updated, others...))
	}
	if len(parts) == 0 {
		return string(c.Kind)
	}
	return strings.Join(parts, "; ")
}

func differingChildren(before, after xmldoc.Element) []string {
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

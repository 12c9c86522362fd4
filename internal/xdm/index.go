package xdm

import (
	"cmp"

	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
)

// indexChanges returns the rows that a change takes out of the store's membership index, and those that it puts in.
func indexChanges(heldBefore, heldAfter *replica.Document) (left, joined []store.Membership) {
	before, after := DocumentOf(heldBefore), DocumentOf(heldAfter)
	var was, is []string
	if before != nil && after != nil && before.GroupID == after.GroupID && after.usage.ChangedNames != nil {
		was, is = after.usage.ChangedNames(before, after)
	} else {
		was, is = before.names(), after.names()
	}
	oldRows, newRows := indexRows(before, was), indexRows(after, is)
	for row := range oldRows {
		if !newRows[row] {
			left = append(left, row)
		}
	}
	for row := range newRows {
		if !oldRows[row] {
			joined = append(joined, row)
		}
	}
	return left, joined
}

func (d *Document) names() []string {
	if d == nil || d.Meaning == nil {
		return nil
	}
	return d.Meaning.Names()
}

func indexRows(holder *Document, names []string) map[store.Membership]bool {
	rows := make(map[store.Membership]bool, len(names))
	for _, name := range names {
		if name != "" && len(name) <= MaxPathBytes {
			rows[store.Membership{Member: name, Holder: cmp.Or(holder.GroupID, holder.Path)}] = true
		}
	}
	return rows
}

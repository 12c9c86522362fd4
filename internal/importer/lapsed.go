package importer

import (
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xdm"
)

// findLapsedGroups finds the import's temporary groups that have ended. One that the
// server still has, perhaps with a later end, keeps its constituents.
func (e *execution) findLapsedGroups() error {
	e.leftOut = map[string]bool{}
	for _, it := range e.items {
		if it.group == "" || it.parsed == nil || !groupdoc.IsTemporary(it.parsed) {
			continue
		}
		if rest, _, err := groups.WithoutLapsed(it.parsed, e.t.Now, nil); rest != nil || err != nil {
			continue // the write reports any error, with its source
		}
		stored, err := e.t.Find(xdm.Key{GroupID: it.group})
		if err != nil {
			return err
		}
		if stored == nil {
			e.leftOut[it.group] = true
		}
	}
	return nil
}

// withoutLapsed returns an item less what has ended, and whether anything remains to be written. Before may be nil.
func (e *execution) withoutLapsed(it item, before *xdm.Document) (rest item, remains bool, err error) {
	switch {
	case it.group == "":
		return it, true, nil
	case it.parsed == nil:
		return it, before != nil || !e.rows[it.group].allLapsed, nil
	}
	doc, warnings, err := groups.WithoutLapsed(it.parsed, e.t.Now, e.leftOut)
	for _, warning := range warnings {
		e.warn(it.source, warning)
	}
	it.document = xdm.Replacing(doc)
	return it, doc != nil, err
}

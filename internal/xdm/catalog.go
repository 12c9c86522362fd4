package xdm

import "github.com/mcx-gms/gms/internal/replica"

// Consult calls ask with a catalog's index, which is of the present whatever the reader's moment.
func Consult[T replica.Index](r *Reader, catalog *replica.Catalog[T], ask func(T)) error {
	for _, prefix := range catalog.Prefixes {
		r.depends.on(prefix)
	}
	return catalog.Consult(r.ctx, r.server.replica, ask)
}

// stagedIndex is a catalog's index of just the documents that one transaction has changed.
type stagedIndex struct {
	index replica.Index
	paths map[string]bool
	// seen counts the transaction's changes that the index accounts for.
	seen int
}

// Staged returns an index of the documents that a transaction has changed so far, and their paths.
// What the catalog itself says of those paths is out of date.
func Staged[T replica.Index](t *Transaction, catalog *replica.Catalog[T]) (index T, paths map[string]bool, err error) {
	if t.staged == nil {
		t.staged = map[string]*stagedIndex{}
	}
	staged := t.staged[catalog.Prefixes[0]]
	if staged == nil {
		staged = &stagedIndex{index: catalog.NewIndex(), paths: map[string]bool{}}
		t.staged[catalog.Prefixes[0]] = staged
	}
	for ; staged.seen < len(t.changed); staged.seen++ {
		path := t.changed[staged.seen]
		if !catalog.Covers(path) {
			continue
		}
		d, err := t.Find(Key{Path: path})
		if err != nil {
			return index, nil, err
		}
		staged.index.Set(path, d.held())
		staged.paths[path] = true
	}
	return staged.index.(T), staged.paths, nil
}

package xdm

import (
	"cmp"
	"context"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// batch is the state at the head, with the changes of one commit laid over it.
type batch struct {
	stored source
	head   store.Position
	log    []store.Edit
	// steps go with the log, row by row.
	steps []step
	// staged holds each changed document under its keys; nil if it is deleted.
	staged map[key]*document
	// sizes are those at the head.
	sizes treeSizes
}

// step is one change. Either side may be nil.
type step struct{ before, after *document }

func (s step) either() *document { return cmp.Or(s.after, s.before) }

func newBatch(stored source, head store.Position) *batch {
	return &batch{stored: stored, head: head, staged: map[key]*document{}, sizes: treeSizes{}.asOf(head)}
}

func (b *batch) find(ctx context.Context, k key) (*document, error) {
	if d, ok := b.staged[k]; ok {
		return d, nil
	}
	return b.stored.find(ctx, k)
}

// absent records that the store has no such document, unless the batch has made one.
func (b *batch) absent(k key) {
	if _, staged := b.staged[k]; !staged {
		b.staged[k] = nil
	}
}

func (b *batch) last() store.Position {
	if len(b.log) == 0 {
		return b.head
	}
	return b.log[len(b.log)-1].Position
}

// stage records a change, and gives the new version its position. Both sides have the same keys.
func (b *batch) stage(before, after *document, by string, at time.Time) {
	s := step{before, after}
	change := store.Change{Position: b.last().Next(), Path: s.either().Path, GroupID: s.either().GroupID, Kind: store.Deleted, By: by, At: at}
	if before != nil {
		change.Previous = before.Position
	}
	if after != nil {
		after.Position, after.Modified = change.Position, at.UTC().Truncate(time.Millisecond)
		if change.Kind = store.Changed; before == nil {
			change.Kind = store.Created
		}
	}
	splice := store.Difference(before.text(), after.text())
	b.log, b.steps = append(b.log, store.Edit{Change: change, Splice: splice}), append(b.steps, s)
	b.show(s.either(), after)
}

func (b *batch) show(keys, d *document) {
	b.staged[key{path: keys.Path}] = d
	if keys.GroupID != "" {
		b.staged[key{group: keys.GroupID}] = d
	}
}

// rollBack undoes all but the first changes.
func (b *batch) rollBack(keep int) {
	for i := len(b.steps) - 1; i >= keep; i-- {
		b.show(b.steps[i].either(), b.steps[i].before)
	}
	b.log, b.steps = b.log[:keep], b.steps[:keep]
}

// net returns one step for each path, from its first version to its last.
func (b *batch) net() []step {
	var steps []step
	seen := map[string]bool{}
	for _, s := range b.steps {
		if path := s.either().Path; !seen[path] {
			seen[path] = true
			steps = append(steps, step{s.before, b.staged[key{path: path}]})
		}
	}
	return steps
}

// documents returns the versions that the batch leaves.
func (b *batch) documents() []*document {
	var documents []*document
	for _, s := range b.net() {
		if s.after != nil {
			documents = append(documents, s.after)
		}
	}
	return documents
}

func (b *batch) rows() store.Batch {
	rows := store.Batch{Log: b.log}
	for _, s := range b.net() {
		if s.before != nil && (s.after == nil || s.after.GroupID != s.before.GroupID) {
			rows.Delete = append(rows.Delete, s.before.Path)
		}
		if s.after != nil {
			row := store.Document{Entry: s.after.Entry, Body: s.after.text()}
			if g := s.after.group; g != nil {
				row.Label, row.Services = label(g), int(g.Policy.Services)
			}
			splice := b.spliceOf(s)
			if s.before != nil && s.before.GroupID == row.GroupID && len(splice.Inserted) < len(row.Body)/2 {
				rows.Patch = append(rows.Patch, store.Patch{Document: row, Splice: splice})
			} else {
				rows.Put = append(rows.Put, row)
			}
		}
		left, joined := membershipChanges(s.before, s.after)
		rows.Left, rows.Joined = append(rows.Left, left...), append(rows.Joined, joined...)
	}
	return rows
}

// spliceOf takes the log's own splice where a net step is a single change.
func (b *batch) spliceOf(s step) store.Splice {
	if i := s.after.Revision - b.head.Revision - 1; b.steps[i] == s {
		return b.log[i].Splice
	}
	return store.Difference(s.before.text(), s.after.text())
}

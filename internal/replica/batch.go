package replica

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// Batch is the documents at the head of the log, with the changes of one commit laid over them.
type Batch struct {
	stored Source
	store  *store.Store
	head   store.Position
	log    []store.Edit
	// steps go with the log, row by row.
	steps []step
	// staged holds each changed document under its keys; nil if it is deleted.
	staged map[Key]*Document
	// sizes are those at the head.
	sizes treeSizes
}

// step is one change. Either side may be nil, and both are for a note.
type step struct{ before, after *Document }

func (s step) either() *Document { return cmp.Or(s.after, s.before) }

func (r *Replica) newBatch(head store.Position) *Batch {
	return &Batch{stored: r.cache, store: r.store, head: head, staged: map[Key]*Document{}, sizes: treeSizes{}.asOf(head)}
}

// Draft returns a batch that is never committed, for trying a write without the lock.
func (r *Replica) Draft() *Batch { return r.newBatch(r.cache.at()) }

// Find returns nil if there is no such document.
func (b *Batch) Find(ctx context.Context, k Key) (*Document, error) {
	if d, ok := b.staged[k]; ok {
		return d, nil
	}
	return b.stored.Find(ctx, k)
}

// ListPaths returns, in order, up to limit paths below a prefix.
func (b *Batch) ListPaths(ctx context.Context, prefix string, limit int) ([]string, error) {
	var changed []string
	for _, edit := range b.log {
		if strings.HasPrefix(edit.Path, prefix) {
			changed = append(changed, edit.Path)
		}
	}
	stored, err := b.stored.ListPaths(ctx, prefix, limit+len(changed))
	paths := slices.DeleteFunc(sortedUnion(stored, changed), func(path string) bool {
		d, isStaged := b.staged[Key{Path: path}]
		return isStaged && d == nil
	})
	return paths[:min(len(paths), limit)], err
}

// ListHolders adds every document that the batch has changed to those that the store's index finds.
func (b *Batch) ListHolders(ctx context.Context, members []string) ([]string, error) {
	var changed []string
	for _, edit := range b.log {
		changed = append(changed, cmp.Or(edit.GroupID, edit.Path))
	}
	holders, err := b.stored.ListHolders(ctx, slices.Concat(members, changed))
	return sortedUnion(holders, changed), err
}

func sortedUnion(lists ...[]string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// Survey asks the store in bulk which of some keys have no document, so that each new one costs no query of its own.
func (b *Batch) Survey(ctx context.Context, keys []Key) error {
	var paths, groupIDs []string
	for _, k := range keys {
		if k.GroupID != "" {
			groupIDs = append(groupIDs, k.GroupID)
		} else {
			paths = append(paths, k.Path)
		}
	}
	existing, err := b.store.FindExisting(ctx, paths, groupIDs)
	if err != nil {
		return store.Unavailable(err)
	}
	for _, k := range keys {
		if _, isStaged := b.staged[k]; !isStaged && !existing[cmp.Or(k.GroupID, k.Path)] {
			b.staged[k] = nil
		}
	}
	return nil
}

func (b *Batch) last() store.Position {
	if len(b.log) == 0 {
		return b.head
	}
	return b.log[len(b.log)-1].Position
}

// Account is what the log says of a change, beside its bytes.
type Account struct {
	By                          string
	At                          time.Time
	KeepsMembers, SelfContained bool
	store.Description
}

// Note records an event that changes no document.
func (b *Batch) Note(path string, account Account) {
	change := store.Change{Position: b.last().Next(), Path: path, Kind: store.Noted, By: account.By, At: account.At}
	b.log, b.steps = append(b.log, store.Edit{Change: change, Description: account.Description}), append(b.steps, step{})
}

// Stage records a change, and gives the new version its position. Both sides have the same keys.
func (b *Batch) Stage(before, after *Document, account Account) {
	s := step{before, after}
	change := store.Change{
		Position: b.last().Next(), Path: s.either().Path, GroupID: s.either().GroupID, Kind: store.Deleted,
		By: account.By, At: account.At, KeepsMembers: account.KeepsMembers, SelfContained: account.SelfContained,
	}
	if before != nil {
		change.Previous = before.Position
	}
	if after != nil {
		after.Position, after.Modified = change.Position, account.At.UTC().Truncate(time.Millisecond)
		change.Kind = store.Changed
		if before == nil {
			change.Kind = store.Created
		}
	}
	splice := store.Difference(before.text(), after.text())
	b.log, b.steps = append(b.log, store.Edit{Change: change, Splice: splice, Description: account.Description}), append(b.steps, s)
	b.show(s.either(), after)
}

// Adopt stages what a draft has staged, as of now. The documents that the draft changed must still be as it found them.
func (b *Batch) Adopt(draft *Batch, now time.Time) {
	for i, edit := range draft.log {
		account := Account{By: edit.By, At: now, KeepsMembers: edit.KeepsMembers, SelfContained: edit.SelfContained, Description: edit.Description}
		if s := draft.steps[i]; s == (step{}) {
			b.Note(edit.Path, account)
		} else {
			b.Stage(s.before, s.after, account)
		}
	}
}

// Changes returns what has been staged so far.
func (b *Batch) Changes() []store.Change {
	changes := make([]store.Change, len(b.log))
	for i, edit := range b.log {
		changes[i] = edit.Change
	}
	return changes
}

// EndRequest makes one request of the changes that were staged since the last call, and returns their rows.
func (b *Batch) EndRequest(undoes int64) []store.Described {
	first := len(b.log)
	for first > 0 && b.log[first-1].Request.ID == 0 {
		first--
	}
	var rows []store.Described
	for i := first; i < len(b.log); i++ {
		b.log[i].Request = store.Request{ID: b.log[first].Revision, Rows: int64(len(b.log) - first), Undoes: undoes}
		rows = append(rows, store.Described{Change: b.log[i].Change, Description: b.log[i].Description})
	}
	return rows
}

// show makes Find give d for the keys of another version.
func (b *Batch) show(keys, d *Document) {
	b.staged[Key{Path: keys.Path}] = d
	if keys.GroupID != "" {
		b.staged[Key{GroupID: keys.GroupID}] = d
	}
}

// rollBack keeps so many of the first changes, and undoes the rest.
func (b *Batch) rollBack(keep int) {
	for i := len(b.steps) - 1; i >= keep; i-- {
		if s := b.steps[i]; s != (step{}) {
			b.show(s.either(), s.before)
		}
	}
	b.log, b.steps = b.log[:keep], b.steps[:keep]
}

// net returns one step for each path, from its first version to its last.
func (b *Batch) net() []step {
	var steps []step
	seen := map[string]bool{}
	for _, s := range b.steps {
		if s == (step{}) {
			continue
		}
		if path := s.either().Path; !seen[path] {
			seen[path] = true
			steps = append(steps, step{s.before, b.staged[Key{Path: path}]})
		}
	}
	return steps
}

// documents returns the versions that the batch leaves.
func (b *Batch) documents() []*Document {
	var documents []*Document
	for _, s := range b.net() {
		if s.after != nil {
			documents = append(documents, s.after)
		}
	}
	return documents
}

// rows returns what the store must write. Only the splice travels, unless it is half of the document or more.
func (b *Batch) rows(indexChanges func(before, after *Document) (left, joined []store.Membership)) store.Batch {
	rows := store.Batch{Log: b.log}
	for _, s := range b.net() {
		if s.before != nil && (s.after == nil || s.after.GroupID != s.before.GroupID) {
			rows.Delete = append(rows.Delete, s.before.Path)
		}
		if s.after != nil {
			row := s.after.Document
			splice := b.spliceOf(s)
			if s.before != nil && s.before.GroupID == row.GroupID && len(splice.Inserted) < len(row.Body)/2 {
				rows.Patch = append(rows.Patch, store.Patch{Document: row, Splice: splice})
			} else {
				rows.Put = append(rows.Put, row)
			}
		}
		left, joined := indexChanges(s.before, s.after)
		rows.Left, rows.Joined = append(rows.Left, left...), append(rows.Joined, joined...)
	}
	return rows
}

// spliceOf takes the log's own splice where a net step is a single change.
func (b *Batch) spliceOf(s step) store.Splice {
	if i := s.after.Revision - b.head.Revision - 1; b.steps[i] == s {
		return b.log[i].Splice
	}
	return store.Difference(s.before.text(), s.after.text())
}

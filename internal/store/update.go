package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
)

// Batch is all that one commit writes. Removals are applied before additions.
type Batch struct {
	// Log holds the edits, at the positions that follow the head.
	Log          []Edit
	Delete       []string
	Put          []Document
	Patch        []Patch
	Left, Joined []Membership
}

// Patch is a Document whose body differs little from the stored one, so that only the difference need travel.
// If the stored one has another length, as after a repair by hand, the body would be NULL, and the commit fails.
type Patch struct {
	Document
	Splice
}

// CommitBatch takes the write lock, calls prepare for a batch, and commits it. The lock excludes the
// writers of every process, so what prepare reads from the store is the state at head. When CommitBatch
// returns nil, the batch is durable.
func (s *Store) CommitBatch(ctx context.Context, prepare func(head Position) (Batch, error)) error {
	tx, head, err := s.beginLocked(ctx)
	if err != nil {
		return err
	}
	defer tx.end()
	// Keep the transaction active, so that a long prepare, as for an import, is not taken for a stall.
	stop := meanwhile(s.limits.stall/5, func() error { return tx.exec("SELECT 1") })
	batch, err := prepare(head)
	if err := cmp.Or(stop(), err); err != nil {
		return err
	}
	if len(batch.Log) == 0 {
		return confirmNothing(tx)
	}
	if err := tx.run(batch.statements(s.dialect)...); err != nil {
		return err
	}
	return tx.commit()
}

// confirmNothing commits a transaction that changed nothing, which proves that the lock was held throughout. Taking the lock
// wrote to the write-ahead log, so it also waits until a synchronous standby has all that was seen, such as an unconfirmed write.
func confirmNothing(tx *transaction) error {
	if err := tx.commit(); err != nil {
		// Not wrapped: whatever became of the commit, nothing was changed.
		return errors.New(err.Error())
	}
	return nil
}

// beginLocked starts a transaction with the write lock. If a stalled replica holds the lock, it evicts that replica.
// It gives up its connection now and then: behind a small pooler, the lock's holder needs that connection for its reads.
func (s *Store) beginLocked(ctx context.Context) (tx *transaction, head Position, err error) {
	if s.evictStalled != "" {
		ctx, cancel := context.WithCancel(ctx)
		stop := meanwhile(s.limits.stall/15, func() error {
			_, err := all(ctx, s, ask(s.evictStalled, s.limits.stall.Seconds()), func(ended *bool) []any { return []any{ended} })
			return err
		})
		defer func() { cancel(); _ = stop() }() // if it fails, the wait times out
	}
	err = retry(ctx, s.limits.step, isLockTimeout, func() (err error) {
		if tx, err = s.begin(ctx, s.writers, readCommitted, s.limits.step); err != nil {
			return err
		}
		if err = tx.scan(ask(s.lockHead), head.fields()...); err != nil {
			tx.end()
		}
		return err
	})
	return tx, head, err
}

func (b Batch) statements(d dialect) []query {
	head := b.Log[len(b.Log)-1].Position
	var mentions []mention
	for _, edit := range b.Log {
		mentions = edit.appendMentions(mentions, edit.Revision)
	}
	return slices.Concat(
		bulk(b.Delete, "DELETE FROM documents WHERE path IN (", "?", ", ", ")", func(path string) []any { return []any{path} }),
		putDocuments(d, b.Put),
		patchDocuments(d, b.Patch),
		changeMemberships(d, b.Left, b.Joined),
		insertEdits(d, b.Log),
		insertMentions(d, mentions),
		[]query{ask("UPDATE head SET revision = ?, nonce = ?"+d.announce, head.Revision, head.Nonce)},
	)
}

func putDocuments(d dialect, documents []Document) []query {
	return fromRows(d, documents,
		"INSERT INTO documents (path, xui, group_id, revision, nonce, modified, label, services, body, first_end, last_boundary, is_temporary) SELECT * FROM ",
		[]string{"text", "text", "text", "bigint", "text", "bigint", "bytea", "bigint", "bytea", "bigint", "bigint", "boolean"},
		" WHERE true ON CONFLICT (path) DO UPDATE SET revision = excluded.revision, nonce = excluded.nonce, modified = excluded.modified,"+
			" label = excluded.label, services = excluded.services, body = excluded.body,"+
			" first_end = excluded.first_end, last_boundary = excluded.last_boundary, is_temporary = excluded.is_temporary",
		func(d Document) []any {
			groupID := sql.NullString{String: d.GroupID, Valid: d.GroupID != ""}
			return append([]any{d.Path, d.XUI, groupID, d.Revision, d.Nonce, d.Modified.UnixMilli(), []byte(d.Label), d.Services, []byte(d.Body)}, d.scheduleColumns()...)
		})
}

func patchDocuments(d dialect, patches []Patch) []query {
	return fromRows(d, patches,
		"UPDATE documents SET revision = v.column2, nonce = v.column3, modified = v.column4, label = v.column5, services = v.column6, "+
			"first_end = v.column11, last_boundary = v.column12, is_temporary = v.column13, "+
			"body = CASE WHEN length(body) = v.column10 THEN "+d.splice+" END FROM ",
		[]string{"text", "bigint", "text", "bigint", "bytea", "bigint", "integer", "integer", "bytea", "bigint", "bigint", "bigint", "boolean"},
		" WHERE path = v.column1",
		func(p Patch) []any {
			return append([]any{
				p.Path, p.Revision, p.Nonce, p.Modified.UnixMilli(), []byte(p.Label), p.Services,
				p.Start + 1, len(p.Removed), []byte(p.Inserted), len(p.Body) - len(p.Inserted) + len(p.Removed),
			}, p.scheduleColumns()...)
		})
}

func changeMemberships(d dialect, left, joined []Membership) []query {
	// In the index's order, a large import writes each of its pages once.
	for _, rows := range [][]Membership{left, joined} {
		slices.SortFunc(rows, func(a, b Membership) int {
			return cmp.Or(strings.Compare(a.Member, b.Member), strings.Compare(a.Holder, b.Holder))
		})
	}
	args := func(m Membership) []any { return []any{m.Member, m.Holder} }
	return slices.Concat(
		bulk(left, "DELETE FROM memberships WHERE ", "member = ? AND holder = ?", " OR ", "", args),
		fromRows(d, joined, "INSERT INTO memberships (member, holder) SELECT * FROM ", []string{"text", "text"}, unlessPresent, args),
	)
}

func insertEdits(d dialect, edits []Edit) []query {
	return fromRows(d, edits, "INSERT INTO changes ("+describedColumns+", outline, irreversible, start, removed, inserted) SELECT * FROM ",
		[]string{
			"bigint", "text", "text", "text", "text", "text", "bigint",
			"bigint", "text", "bigint", "bigint", "bigint", "boolean", "boolean",
			"bytea", "bytea", "bytea", "bytea", "boolean", "bigint", "bytea", "bytea",
		}, "",
		func(e Edit) []any {
			return []any{
				e.Revision, e.Nonce, e.Path, e.GroupID, string(e.Kind), e.By, e.At.UnixMilli(),
				e.Previous.Revision, e.Previous.Nonce, e.Request.ID, e.Request.Rows, e.Request.Undoes, e.KeepsMembers, e.SelfContained,
				[]byte(e.Title), []byte(e.SystemUser), []byte(e.Summary), []byte(e.Outline.Text), e.Outline.Irreversible, e.Start, []byte(e.Removed), []byte(e.Inserted),
			}
		})
}

package store

import (
	"context"
	"crypto/rand"
	"strconv"
	"strings"
	"time"
)

// Position is a row of the change log. A restored database uses revision
// numbers again; the random nonce tells such rows apart.
type Position struct {
	Revision int64
	Nonce    string
}

// Next returns a new position that follows p.
func (p Position) Next() Position {
	const nonceLength = 13 // 65 bits
	return Position{p.Revision + 1, strings.ToLower(rand.Text()[:nonceLength])}
}

// ETag returns, without quotes, the ETag of the version that this row made.
func (p Position) ETag() string { return strconv.FormatInt(p.Revision, 10) + "." + p.Nonce }

func (p *Position) fields() []any { return []any{&p.Revision, &p.Nonce} }

// Kind is what a change did to its document.
type Kind string

// The kinds of change.
const (
	Created Kind = "created"
	Changed Kind = "changed"
	Deleted Kind = "deleted"
	// Noted is an event that every replica must hear of, and that changes no document. None is stored at its path.
	Noted Kind = "noted"
)

// Change is a row of the log: who changed which document, and when.
type Change struct {
	Position
	Path, GroupID string
	Kind          Kind
	By            string
	At            time.Time
	// Previous is the version that it replaced, if any.
	Previous Position
	Request  Request
	// KeepsMembers says that it is known to have taken nobody out of any group, now or at a later time.
	KeepsMembers bool
	// SelfContained says that the row mentions all that the document ceased to name.
	SelfContained bool
}

// Request is what the rows of one transaction share. It is zero in a row that an earlier release wrote, until DescribeChanges fills it in.
type Request struct {
	// ID is the revision of its first row, and the others follow that without a gap.
	ID, Rows int64
	// Undoes is the ID of the request that this one reverted, or 0.
	Undoes int64
}

// Edit is a change with the bytes that it changed.
type Edit struct {
	Change
	Splice
	// Description is written, and not read back.
	Description
}

const changeColumns = "revision, nonce, path, group_id, kind, author, made, previous_revision, previous_nonce, request, request_rows, undoes, keeps_members, self_contained"

func (c *Change) fields() []any {
	return []any{
		&c.Revision, &c.Nonce, &c.Path, &c.GroupID, &c.Kind, &c.By, (*milliseconds)(&c.At), &c.Previous.Revision, &c.Previous.Nonce,
		&c.Request.ID, &c.Request.Rows, &c.Request.Undoes, &c.KeepsMembers, &c.SelfContained,
	}
}

func (e *Edit) fields() []any { return append(e.Change.fields(), &e.Start, &e.Removed, &e.Inserted) }

// onlyHead is the table head, for a join. Until PostgreSQL has analyzed so small a table, it reckons with over a thousand
// rows there. The join then seems costly enough to be compiled to machine code each time, which takes up to a tenth of a second.
const onlyHead = "(SELECT revision, nonce FROM head LIMIT 1) AS head"

// GetHead returns the position of the last change; the zero one if there is none.
func (s *Store) GetHead(ctx context.Context) (Position, error) {
	return one(ctx, s, ask("SELECT revision, nonce FROM head"), (*Position).fields)
}

// ListChangesSince returns up to limit changes that follow a position, in order, or ErrDiverged.
func (s *Store) ListChangesSince(ctx context.Context, p Position, limit int) ([]Change, error) {
	q := ask("SELECT "+changeColumns+" FROM changes WHERE revision >= ? ORDER BY revision LIMIT ?", p.Revision, limit+1)
	changes, err := all(ctx, s, q, (*Change).fields)
	switch {
	case err != nil:
		return nil, err
	case p.Revision == 0 && (len(changes) == 0 || changes[0].Revision == 1):
		return changes[:min(limit, len(changes))], nil
	case len(changes) == 0 || changes[0].Position != p:
		return nil, ErrDiverged
	}
	return changes[1:], nil
}

// ListEdits returns a page of the edits at a path, oldest first, of the revisions above after. An edit
// may be twice as large as its document, so the page ends with the edit that takes it to maxBytes.
func (s *Store) ListEdits(ctx context.Context, path string, after int64, maxBytes int) ([]Edit, error) {
	const mostRows = 128
	q := ask("SELECT "+changeColumns+", start, removed, inserted FROM changes WHERE revision IN ("+
		"SELECT revision FROM (SELECT revision, sum(bytes) OVER (ORDER BY revision) - bytes AS earlier FROM ("+
		"SELECT revision, length(removed) + length(inserted) AS bytes FROM changes WHERE path = ? AND revision > ? ORDER BY revision LIMIT ?"+
		") AS sizes) AS sums WHERE earlier < ?) ORDER BY revision", path, after, mostRows, maxBytes)
	return all(ctx, s, q, (*Edit).fields)
}

// Extent is where an edit changed its document, and by how many bytes.
type Extent struct {
	Position
	Previous                           Position
	Kind                               Kind
	Start, RemovedBytes, InsertedBytes int
	// Removed holds the removed bytes if they are few. GetRemoved returns any.
	Removed []byte
}

// ListExtents returns up to limit extents at a path, oldest first, of the revisions above after.
func (s *Store) ListExtents(ctx context.Context, path string, after int64, limit int) ([]Extent, error) {
	q := ask("SELECT revision, nonce, previous_revision, previous_nonce, kind, start, length(removed), length(inserted), "+
		"CASE WHEN length(removed) <= 2048 THEN removed END FROM changes WHERE path = ? AND revision > ? ORDER BY revision LIMIT ?", path, after, limit)
	return all(ctx, s, q, func(e *Extent) []any {
		return []any{&e.Revision, &e.Nonce, &e.Previous.Revision, &e.Previous.Nonce, &e.Kind, &e.Start, &e.RemovedBytes, &e.InsertedBytes, &e.Removed}
	})
}

// Step is all of an edit that is needed to make its version from the one before.
type Step struct {
	Position
	Start, RemovedBytes int
	Inserted            []byte
}

// ListSteps returns the steps from one revision up to another, except those that insert more than maxBytes.
func (s *Store) ListSteps(ctx context.Context, first, last int64, maxBytes int) ([]Step, error) {
	q := ask("SELECT revision, nonce, start, length(removed), inserted FROM changes WHERE revision >= ? AND revision <= ? AND length(inserted) <= ?", first, last, maxBytes)
	return all(ctx, s, q, func(s *Step) []any { return []any{&s.Revision, &s.Nonce, &s.Start, &s.RemovedBytes, &s.Inserted} })
}

// GetRemoved returns the bytes that an edit removed.
func (s *Store) GetRemoved(ctx context.Context, p Position) ([]byte, error) {
	q := ask("SELECT removed FROM changes WHERE revision = ? AND nonce = ?", p.Revision, p.Nonce)
	return one(ctx, s, q, func(removed *[]byte) []any { return []any{removed} })
}

func (k Key) changes() query { return k.rows(changeColumns) }

func (k Key) rows(columns string) query {
	if k.GroupID != "" {
		return ask("SELECT "+columns+" FROM changes WHERE group_id = ?", k.GroupID)
	}
	return ask("SELECT "+columns+" FROM changes WHERE path = ?", k.Path)
}

// ListChangesBetween returns, in order, up to limit changes to a document, of the revisions above after and up to last.
func (s *Store) ListChangesBetween(ctx context.Context, k Key, after, last int64, limit int) ([]Change, error) {
	q := k.changes()
	q.add(" AND revision > ? AND revision <= ? ORDER BY revision LIMIT ?", after, last, limit)
	return all(ctx, s, q, (*Change).fields)
}

// GetNextChange returns the first change to a document after a revision.
func (s *Store) GetNextChange(ctx context.Context, k Key, after int64) (Change, error) {
	q := k.changes()
	q.add(" AND revision > ? ORDER BY revision LIMIT 1", after)
	return one(ctx, s, q, (*Change).fields)
}

// ListPossibleLosses returns, in order, up to limit changes to a document that may have taken a member away, of the revisions above after and up to last.
func (s *Store) ListPossibleLosses(ctx context.Context, k Key, after, last int64, limit int) ([]Change, error) {
	q := k.changes()
	q.add(" AND revision > ? AND revision <= ? AND NOT keeps_members ORDER BY revision LIMIT ?", after, last, limit)
	return all(ctx, s, q, (*Change).fields)
}

// ListChangesBelow returns, in order, up to limit changes under a prefix, of the revisions above after and up to last.
func (s *Store) ListChangesBelow(ctx context.Context, prefix string, after, last int64, limit int) ([]Change, error) {
	// The + keeps the planner on the index of paths.
	q := ask("SELECT "+changeColumns+" FROM changes WHERE path > ? AND path < ? AND revision + 0 > ? AND revision + 0 <= ? ORDER BY revision + 0 LIMIT ?",
		prefix, pastAll(prefix), after, last, limit)
	return all(ctx, s, q, (*Change).fields)
}

// Outlined is a change with its outline.
type Outlined struct {
	Change
	Outline Outline
}

// ListHistory returns up to limit changes to a document before a revision, newest first.
func (s *Store) ListHistory(ctx context.Context, k Key, before int64, limit int) ([]Outlined, error) {
	q := k.rows(changeColumns + ", outline, irreversible")
	q.add(" AND revision < ? ORDER BY revision DESC LIMIT ?", before, limit)
	return all(ctx, s, q, func(o *Outlined) []any { return append(o.fields(), &o.Outline.Text, &o.Outline.Irreversible) })
}

// GetChange returns the row of a revision.
func (s *Store) GetChange(ctx context.Context, revision int64) (Change, error) {
	return one(ctx, s, ask("SELECT "+changeColumns+" FROM changes WHERE revision = ?", revision), (*Change).fields)
}

// ListChangedDocuments names each document under a prefix that has changed since a revision: by group ID
// if it has one, or else by path.
func (s *Store) ListChangedDocuments(ctx context.Context, prefix string, after int64) ([]string, error) {
	q := ask("SELECT DISTINCT coalesce(nullif(group_id, ''), path) FROM changes WHERE path > ? AND path < ? AND revision > ?", prefix, pastAll(prefix), after)
	return all(ctx, s, q, text)
}

// Leaving is a document that may have ceased to name something.
type Leaving struct {
	// Name is a group's ID, or else the document's path.
	Name string
	// Last is the last revision that may have done that.
	Last int64
	// Created is the revision that created the group, if it did not exist where the search began; or else 0.
	Created int64
}

// ListPossibleLeavings returns each document that may have ceased to name one of a user's IDs, or another document, since a revision.
func (s *Store) ListPossibleLeavings(ctx context.Context, ids []string, after int64) ([]Leaving, error) {
	const named = "SELECT coalesce(nullif(group_id, ''), path) AS name, revision FROM "
	q := ask("SELECT name, max(revision), coalesce((SELECT CASE WHEN c.kind = ? THEN c.revision END FROM changes c "+
		"WHERE c.group_id = name AND c.revision > ? ORDER BY c.revision LIMIT 1), 0) FROM (", string(Created), after)
	q.add(named+"changes WHERE NOT self_contained AND revision > ? AND kind IN (?, ?)", after, string(Changed), string(Deleted))
	for _, id := range ids {
		q.add(" UNION ALL "+named+"mentions JOIN changes USING (revision) WHERE member = ? AND revision > ?", id, after)
	}
	q.add(") AS leavings GROUP BY name")
	return all(ctx, s, q, func(l *Leaving) []any { return []any{&l.Name, &l.Last, &l.Created} })
}

package store

import (
	"context"
	"time"
)

// Entry is what is known of a document without its bytes.
type Entry struct {
	// Path is its address below the XCAP root.
	Path string
	// XUI is "" in the global tree, and GroupID for a document that is no group.
	XUI, GroupID string
	// Position is that of its last change.
	Position
	Modified time.Time
	Size     int
}

// Key names a document by either its path or its canonical group ID.
type Key struct{ Path, GroupID string }

// Document is a stored document.
type Document struct {
	Entry
	Body string
	// Label and Services are the columns that a GroupFilter searches. They and the Schedule are written, and not read back.
	Label    string
	Services int
	Schedule
}

const entryColumns = "path, xui, coalesce(group_id, ''), revision, nonce, modified, length(body)"

func (e *Entry) fields() []any {
	return []any{&e.Path, &e.XUI, &e.GroupID, &e.Revision, &e.Nonce, (*milliseconds)(&e.Modified), &e.Size}
}

func (d *Document) fields() []any { return append(d.Entry.fields(), &d.Body) }

// GetDocument returns the document with a key. If there is none, it returns ErrNotFound and a Document
// whose Position is the head of the log at the time of the read.
func (s *Store) GetDocument(ctx context.Context, k Key) (Document, error) {
	column, value := "path", k.Path
	if k.GroupID != "" {
		column, value = "group_id", k.GroupID
	}
	q := ask(`SELECT coalesce(path, ''), coalesce(xui, ''), coalesce(group_id, ''), coalesce(d.revision, head.revision), coalesce(d.nonce, head.nonce),
		modified, coalesce(length(body), 0), coalesce(body, CAST('' AS `+s.blob+`)) FROM `+onlyHead+` LEFT JOIN documents d ON d.`+column+" = ?", value)
	d, err := one(ctx, s, q, (*Document).fields)
	if err == nil && d.Path == "" {
		return d, ErrNotFound
	}
	return d, err
}

// ListTree returns a user's documents of every usage, by path.
func (s *Store) ListTree(ctx context.Context, xui string) ([]Entry, error) {
	return all(ctx, s, ask("SELECT "+entryColumns+" FROM documents WHERE xui = ? ORDER BY path", xui), (*Entry).fields)
}

// ListEntries returns up to limit documents, in order of path, whose paths start with prefix and sort
// later than after.
func (s *Store) ListEntries(ctx context.Context, prefix, after string, limit int) ([]Entry, error) {
	q := ask("SELECT "+entryColumns+" FROM documents WHERE path > ? AND path < ? ORDER BY path LIMIT ?", max(prefix, after), pastAll(prefix), limit)
	return all(ctx, s, q, (*Entry).fields)
}

// ListDocuments is ListEntries with each document's bytes.
func (s *Store) ListDocuments(ctx context.Context, prefix, after string, limit int) ([]Document, error) {
	q := ask("SELECT "+entryColumns+", body FROM documents WHERE path > ? AND path < ? ORDER BY path LIMIT ?", max(prefix, after), pastAll(prefix), limit)
	return all(ctx, s, q, (*Document).fields)
}

// pastAll sorts after every path that starts with a prefix, since paths are printable ASCII.
func pastAll(prefix string) string { return prefix + "\x7f" }

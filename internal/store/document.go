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

// Document is a stored document.
type Document struct {
	Entry
	Body string
	// Label and Services are what a GroupFilter goes by. They are written, and not read back.
	Label    string
	Services int
}

const entryColumns = "path, xui, coalesce(group_id, ''), revision, nonce, modified, length(body)"

func (e *Entry) fields() []any {
	return []any{&e.Path, &e.XUI, &e.GroupID, &e.Revision, &e.Nonce, (*milliseconds)(&e.Modified), &e.Size}
}

func (d *Document) fields() []any { return append(d.Entry.fields(), &d.Body) }

// Document returns the document at a path.
func (s *Store) Document(ctx context.Context, path string) (Document, error) {
	return one(ctx, s, ask("SELECT "+entryColumns+", body FROM documents WHERE path = ?", path), (*Document).fields)
}

// Group returns the document that has a group ID.
func (s *Store) Group(ctx context.Context, id string) (Document, error) {
	return one(ctx, s, ask("SELECT "+entryColumns+", body FROM documents WHERE group_id = ?", id), (*Document).fields)
}

// Tree returns a user's documents of every usage, by path.
func (s *Store) Tree(ctx context.Context, xui string) ([]Entry, error) {
	return all(ctx, s, ask("SELECT "+entryColumns+" FROM documents WHERE xui = ? ORDER BY path", xui), (*Entry).fields)
}

// Below returns up to limit documents whose paths start with a prefix and follow after, by path.
func (s *Store) Below(ctx context.Context, prefix, after string, limit int) ([]Entry, error) {
	q := ask("SELECT "+entryColumns+" FROM documents WHERE path > ? AND path < ? ORDER BY path LIMIT ?", max(prefix, after), pastAll(prefix), limit)
	return all(ctx, s, q, (*Entry).fields)
}

// ListDocuments is Below with each document's bytes.
func (s *Store) ListDocuments(ctx context.Context, prefix, after string, limit int) ([]Document, error) {
	q := ask("SELECT "+entryColumns+", body FROM documents WHERE path > ? AND path < ? ORDER BY path LIMIT ?", max(prefix, after), pastAll(prefix), limit)
	return all(ctx, s, q, (*Document).fields)
}

// pastAll sorts after every path that starts with a prefix, since paths are printable ASCII.
func pastAll(prefix string) string { return prefix + "\x7f" }

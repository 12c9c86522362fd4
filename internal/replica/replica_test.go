package replica

import (
	"context"
	"database/sql"
	"log/slog"
	"path/filepath"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// plainText is the content of every document in these tests.
type plainText string

func (p plainText) Footprint() int { return len(p) }

func (plainText) NamesAny([]string) bool { return false }

func openText(row store.Document) (*Document, error) { return &Document{row, plainText(row.Body)}, nil }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start starts a replica on the SQLite database in a folder.
func start(t *testing.T, dir string) *Replica {
	t.Helper()
	st, err := store.OpenSQLite(t.Context(), dir)
	check(t, err)
	r, err := New(t.Context(), st, Config{
		CacheBytes: 1 << 26, Log: slog.New(slog.DiscardHandler), Now: time.Now, Open: openText,
		IndexChanges: func(_, _ *Document) (left, joined []store.Membership) { return nil, nil },
	})
	check(t, err)
	t.Cleanup(func() { r.Close(); check(t, st.Close()) })
	return r
}

const folder = "groups/"

func pathOf(groupID string) string { return folder + groupID }

// stage creates or changes the document at a path.
func stage(ctx context.Context, b *Batch, path, groupID, text string) error {
	before, err := b.Find(ctx, Key{Path: path})
	if err != nil {
		return err
	}
	row := store.Document{Entry: store.Entry{Path: path, GroupID: groupID, Size: len(text)}, Body: text}
	b.Stage(before, &Document{row, plainText(text)}, Account{By: "writer", At: time.Now()})
	return nil
}

func stageDeletion(ctx context.Context, b *Batch, path string) error {
	before, err := b.Find(ctx, Key{Path: path})
	if err != nil {
		return err
	}
	b.Stage(before, nil, Account{By: "writer", At: time.Now()})
	return nil
}

func put(t *testing.T, r *Replica, groupID, text string) (etag string) {
	t.Helper()
	check(t, r.Transact(t.Context(), func(b *Batch) error {
		err := stage(t.Context(), b, pathOf(groupID), groupID, text)
		etag = b.last().ETag()
		return err
	}))
	return etag
}

func remove(t *testing.T, r *Replica, groupID string) {
	t.Helper()
	check(t, r.Transact(t.Context(), func(b *Batch) error { return stageDeletion(t.Context(), b, pathOf(groupID)) }))
}

// find reads as a request does: through the barrier.
func find(ctx context.Context, r *Replica, k Key) (*Document, error) {
	source, _, err := r.Current(ctx)
	if err != nil {
		return nil, err
	}
	return source.Find(ctx, k)
}

// read is find for a group that must exist.
func read(t *testing.T, r *Replica, groupID string) *Document {
	t.Helper()
	d, err := find(t.Context(), r, Key{GroupID: groupID})
	if d == nil || err != nil {
		t.Fatalf("reading group %s gives %v, %v", groupID, d, err)
	}
	return d
}

// stored reads a group past the cache.
func stored(t *testing.T, r *Replica, groupID string) *Document {
	t.Helper()
	row, err := r.store.GetDocument(t.Context(), Key{GroupID: groupID})
	check(t, err)
	d, err := openText(row)
	check(t, err)
	return d
}

// backUp copies the documents and the head of the SQLite database in a folder.
func backUp(t *testing.T, dir string) (restore func()) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "gms.db"))
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	run := func(script string) { _, err := db.ExecContext(t.Context(), script); check(t, err) }
	run("CREATE TABLE old_documents AS SELECT * FROM documents; CREATE TABLE old_head AS SELECT * FROM head")
	return func() {
		run(`BEGIN IMMEDIATE; DELETE FROM documents; INSERT INTO documents SELECT * FROM old_documents;
			DELETE FROM head; INSERT INTO head SELECT * FROM old_head;
			DELETE FROM changes WHERE revision > (SELECT revision FROM head); COMMIT`)
	}
}

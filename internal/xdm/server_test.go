package xdm

import (
	"log/slog"
	"testing"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const owner = "sip:owner@example.org"

func caller(id string) xcap.Caller {
	return xcap.Caller{Identity: auth.Identity{IDs: []string{id}, Scopes: auth.AllScopes}}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// replica starts a server on the SQLite database in a folder.
func replica(t testing.TB, dir string) *Server {
	t.Helper()
	st, err := store.OpenSQLite(t.Context(), dir)
	check(t, err)
	s, err := New(t.Context(), st, Config{MaxBytes: 1 << 24, CacheBytes: 1 << 26, Log: slog.New(slog.DiscardHandler)})
	check(t, err)
	t.Cleanup(func() { s.Close(); check(t, st.Close()) })
	return s
}

func groupID(name string) string { return "sip:" + name + "@example.org" }

func home(name string) xcap.Ref { return xcap.Ref{AUID: groupdoc.AUID, XUI: owner, Name: name} }

func groupText(name string, members ...string) string {
	text := `<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="` + groupID(name) + `"><list>`
	for _, member := range members {
		text += `<entry uri="` + member + `"/>`
	}
	return text + "</list></list-service></group>"
}

func replacing(text string) xcap.Edit {
	return func(*xcap.Version) (*xmldoc.Document, error) { return xmldoc.Parse(text, xmldoc.Limits{}) }
}

func putGroup(t testing.TB, s *Server, name string, members ...string) (etag string) {
	t.Helper()
	written, err := s.Write(t.Context(), caller(owner), home(name), replacing(groupText(name, members...)))
	check(t, err)
	return written.ETag
}

func readGroup(t testing.TB, s *Server, name string) xcap.Version {
	t.Helper()
	version, err := s.Read(t.Context(), caller(owner), GroupRef(groupID(name)))
	check(t, err)
	return version
}

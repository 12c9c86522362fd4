package configuration_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

func TestRegroupRightFollowsAProfileChangedEarlierInTheSameCommit(t *testing.T) {
	documents := demo.Configuration("https://gms.example.org")
	paths := slices.Sorted(maps.Keys(documents))
	path := paths[slices.IndexFunc(paths, func(path string) bool { return strings.Contains(documents[path], "<allow-regroup>true") })]
	profile, text := xdm.RefOf(path), documents[path]
	s, user := fixture.Open(t, t.TempDir()), fixture.Caller(profile.XUI).Identity
	at, err := s.Documents.Target(fixture.Admin(), profile)
	fixture.Check(t, err)
	allowedAfter := func(change func(*xdm.Transaction) error) (allowed bool) {
		_, err := s.Documents.Transact(t.Context(), fixture.Admin(), func(tx *xdm.Transaction) (err error) {
			if err := change(tx); err != nil {
				return err
			}
			allowed, err = s.Groups.Policy.AllowsRegroup(tx.Reader, user)
			return err
		})
		fixture.Check(t, err)
		return allowed
	}

	if allowedAfter(func(*xdm.Transaction) error { return nil }) {
		t.Error("a user with no profile has the right")
	}
	if !allowedAfter(func(tx *xdm.Transaction) error { return tx.Write(at, fixture.Replacing(text)) }) {
		t.Error("a profile that was just written does not give the right")
	}
	if allowedAfter(func(tx *xdm.Transaction) error {
		d, err := tx.At(at)
		return errors.Join(err, tx.DeleteIf(profile, d, xcap.Preconditions{}))
	}) {
		t.Error("a profile that was just deleted still gives the right")
	}
}

package xdm

import (
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// MayTransfer refuses a user who may not export and import.
func MayTransfer(who auth.Identity) error {
	if err := who.Require(auth.GroupManagement); err != nil {
		return err
	}
	if !who.Has(auth.Admin) {
		return refusal.Forbidden.New("export and import are for administrators")
	}
	// An export that silently lacked some usages would pass for a backup.
	return who.Require(auth.AllScopes)
}

// Export passes on a revision, and then every document as it was at that revision.
func (s *Server) Export(ctx context.Context, who auth.Identity, start func(revision int64) error, each func(path, body string) error) error {
	if err := MayTransfer(who); err != nil {
		return err
	}
	if err := s.Screen(ctx, who); err != nil {
		return err
	}
	if err := s.store.ExportDocuments(ctx, func(head store.Position) error { return start(head.Revision) }, each); err != nil {
		return store.Unavailable(err)
	}
	return nil
}

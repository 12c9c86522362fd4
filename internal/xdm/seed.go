package xdm

import (
	"context"
	"errors"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// Seed creates a group for an owner unless its ID is or was in use, so that
// loading the same documents at every start undoes no edit and no deletion.
func (s *Server) Seed(ctx context.Context, owner string, doc *xmldoc.Document) error {
	who := auth.Identity{IDs: []string{uri.Canonical(owner)}, Scopes: auth.AllScopes}
	id := groupdoc.IDOf(doc)
	at, err := targetOf(who, xcap.Ref{AUID: groupdoc.AUID, XUI: owner, Name: id})
	if err != nil {
		return err
	}
	_, err = s.transact(ctx, who, func(t *transaction) error {
		if existing, err := t.at(target{groupsUsage, GroupRef(id)}); existing != nil || err != nil {
			return err
		}
		if _, err := t.store.Next(ctx, store.Key{GroupID: uri.Canonical(id)}, 0); err == nil {
			return nil
		} else if !errors.Is(err, store.ErrNotFound) {
			return store.Unavailable(err)
		}
		return t.write(at, func(current *xcap.Version) (*xmldoc.Document, error) {
			return doc, xcap.Preconditions{IfNoneMatch: []string{"*"}}.Check(current)
		})
	})
	return err
}

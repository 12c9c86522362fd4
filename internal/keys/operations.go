package keys

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// List returns a group's last keys, newest first. It is for the group's owner, servers and administrators.
// If the newest is stale it is replaced first, so the list starts with the key that a member would get.
func (s *Service) List(ctx context.Context, who auth.Identity, groupID string) (client.KeyList, error) {
	v, err := s.groups.Get(ctx, who, groupID)
	if err != nil {
		return client.KeyList{}, err
	} else if v.Owner == "" {
		return client.KeyList{}, refusal.Forbidden.New("the list of a group's keys is for its owner, MC service servers and administrators")
	}
	stored, err := s.store.ListKeys(ctx, v.Group.Key, store.KeptKeys)
	if err != nil {
		return client.KeyList{}, store.Unavailable(err)
	}
	list := client.KeyList{Keys: []client.Key{}}
	if problem := s.problemOf(ctx, v.Group); problem != nil {
		list.Problem = refusal.Of(problem).Message
	} else if len(stored) > 0 {
		current, err := s.current(ctx, v.Group.Key)
		if err != nil {
			return list, err
		}
		if current.Number > stored[0].Number {
			stored = slices.Insert(stored, 0, current.GroupKey)
		}
	}
	for _, key := range stored {
		list.Keys = append(list.Keys, client.Key{ID: idOf(key), Activation: key.Activation.UTC(), Expiry: key.Expiry.UTC(), Cause: client.KeyCause(key.Cause)})
		if key.Cause == string(client.KeyFirst) {
			break // any earlier ones are of a deleted group that had this ID
		}
	}
	return list, nil
}

func (s *Service) problemOf(ctx context.Context, g *groupdoc.Group) error {
	if !g.IsProtected() {
		return refusal.Conflict.New("%s protects neither its media nor its control messages, so it has no key", g.ID)
	}
	return s.Problem(ctx)
}

// Rotate replaces a group's key on every replica, and returns its keys. It is for the group's owner and administrators.
func (s *Service) Rotate(ctx context.Context, who auth.Identity, groupID string) (client.KeyList, error) {
	v, err := s.groups.Get(ctx, who, groupID)
	switch {
	case err != nil:
		return client.KeyList{}, err
	case !v.MayWrite:
		return client.KeyList{}, refusal.Forbidden.New("a group's key is replaced by its owner or an administrator")
	}
	problem := s.problemOf(ctx, v.Group)
	if errors.Is(problem, refusal.Conflict) {
		return client.KeyList{}, problem
	}
	// A replica that can make no key just now still retires the old one.
	if err := s.noteRotation(ctx, who, rotationPaths(v.Group.Key)[0], "key of "+groups.Title(v.Group)+" replaced"); err != nil {
		return client.KeyList{}, err
	}
	if problem == nil {
		if err := s.makeCurrent(ctx, who, v.Group.Key); err != nil {
			return client.KeyList{}, err
		}
	}
	return s.List(ctx, who, groupID)
}

func (s *Service) makeCurrent(ctx context.Context, who auth.Identity, groupID string) error {
	if err := s.documents.Screen(ctx, who); err != nil { // which brings the replica up to the note
		return err
	}
	_, err := s.current(ctx, groupID)
	return err
}

// RotateAll replaces every group's key on every replica. Each new one is made when it is next needed. It is for administrators.
func (s *Service) RotateAll(ctx context.Context, who auth.Identity, rotation client.Rotation) error {
	if err := cmp.Or(who.Require(auth.GroupManagement), s.documents.Screen(ctx, who)); err != nil {
		return err
	}
	switch {
	case !who.Has(auth.Admin):
		return refusal.Forbidden.New("all keys are replaced by an administrator")
	case !s.IsOn():
		return s.Problem(ctx)
	case !rotation.NewSecret:
		return s.noteRotation(ctx, who, allKeys, "every group's key replaced")
	}
	if _, err := s.config.Secret.check(ctx); err == nil {
		return refusal.Conflict.New("this replica has the secret that is in use; to replace that, delete its file %s first", SecretFile)
	}
	if err := s.config.Secret.adopt(ctx, true); err != nil {
		return err
	}
	if _, err := s.config.Secret.check(ctx); err != nil {
		return err
	}
	return s.noteRotation(ctx, who, allKeys, "every group's key replaced, from another secret")
}

// noteRotation goes through the log, which is how a replica learns of anything before its next answer.
func (s *Service) noteRotation(ctx context.Context, who auth.Identity, path, summary string) error {
	_, err := s.documents.Transact(ctx, who, func(t *xdm.Transaction) error {
		t.Note(path, summary)
		return nil
	})
	xdm.ReceiptOf(ctx).Change = 0 // there is nothing to undo
	return err
}

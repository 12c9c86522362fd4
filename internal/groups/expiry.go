package groups

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// ServerAuthor is the name under which the log has what nobody asked for, such as the removal of what has ended. It is no URI, so no user has it.
const ServerAuthor = "gms"

// RunExpiry keeps removing the entries and tearing down the groups that have ended, until ctx ends.
// Every replica runs it, and the write lock lets just one of them make each change.
func (s *Service) RunExpiry(ctx context.Context) {
	// Asking once a second finds the ends that any replica has written, and costs one look in an index.
	const poll = time.Second
	for failing := false; ; {
		next, err := s.Expire(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			s.documents.Config().Log.Warn("what has ended is denied, but is not removed yet", "error", err)
		}
		failing = err != nil
		wait := poll
		if !next.IsZero() && !failing {
			wait = min(poll, next.Sub(s.documents.Config().Now()))
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// Expire removes some of what has ended, as one change. It returns when it has more to do; zero if never.
func (s *Service) Expire(ctx context.Context) (next time.Time, err error) {
	const mostGroups = 100
	endings, err := s.store.ListEndings(ctx, mostGroups)
	if len(endings) == 0 {
		return time.Time{}, err
	}
	now := s.documents.Config().Now()
	if endings[0].At.After(now) {
		return endings[0].At, nil
	}
	var damage error
	written := false
	_, err = s.documents.Transact(ctx, auth.ServerAs(ServerAuthor), func(t *xdm.Transaction) error {
		for _, ending := range endings {
			if ending.At.After(t.Now) {
				break
			}
			d, err := t.Find(xdm.Key{GroupID: ending.GroupID})
			switch {
			case errors.Is(err, refusal.Unavailable):
				return err
			case err != nil:
				damage = err // which must not keep the other groups waiting
			case d != nil && Of(d).HoldsEnded(t.Now):
				if err := removeEnded(t, d); err != nil {
					return err
				}
				written = true
			}
		}
		return nil
	})
	if written {
		next = now
	}
	return next, cmp.Or(err, damage)
}

// removeEnded is not validated: no flag or limit may keep a member in.
func removeEnded(t *xdm.Transaction, d *xdm.Document) error {
	if Of(d).HasEnded(t.Now) {
		return tearDown(t, d, xcap.Preconditions{})
	}
	doc, _, err := groupedit.WithoutEnded(ContentOf(d), t.Now)
	if err == nil {
		t.Amend(d, doc)
	}
	return err
}

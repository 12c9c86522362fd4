package keys

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// verifiedKey is a key that is known to be current at a position of the log. It never changes once it is shared.
type verifiedKey struct {
	store.GroupKey
	at store.Position
	// sources are the documents that the group's membership rests on.
	sources map[xdm.Key]bool
	// until is when time alone may make it stale.
	until time.Time
}

// known returns a group's current key if that takes no more than a look at the log's last rows; otherwise nil.
func (s *Service) known(r *xdm.Reader, groupID string) *verifiedKey {
	const mostChanges = 4096
	v, ok := s.verified.GetIfPresent(groupID)
	// During an outage no key can be made, and the last one is better than none.
	if !ok || !r.Now.Before(v.until) && !s.documents.ServesStale() {
		return nil
	}
	if v.at == r.Position() {
		return v
	}
	changes, err := r.ChangesAfter(v.at, mostChanges)
	if errors.Is(err, store.ErrDiverged) {
		s.verified.Invalidate(groupID)
	}
	if err != nil || len(changes) == mostChanges || slices.ContainsFunc(changes, v.mayBeStaleBy) {
		return nil
	}
	advanced := *v
	if len(changes) > 0 {
		advanced.at = changes[len(changes)-1].Position
		s.verified.Set(groupID, &advanced)
	}
	return &advanced
}

func (v *verifiedKey) mayBeStaleBy(change store.Change) bool {
	if change.Kind == store.Noted {
		return slices.Contains(rotationPaths(v.GroupID), change.Path)
	}
	isSource := v.sources[xdm.Key{GroupID: change.GroupID}] || v.sources[xdm.Key{Path: change.Path}]
	return isSource && !change.KeepsMembers || strings.HasPrefix(change.Path, suspensions)
}

// current returns a key that nobody has had who is no member, as far as the replica knows the log. It makes one if need be.
// The caller must judge a user's membership afterwards, at a time no earlier than the key's Made.
func (s *Service) current(ctx context.Context, groupID string) (*verifiedKey, error) {
	const attempts = 8
	for range attempts {
		if v := s.known(s.documents.Known(ctx), groupID); v != nil {
			return v, nil
		}
		// A check that began before this call may have missed a change, so its result goes through known too.
		_, err, _ := s.verifying.Do(groupID, func() (any, error) { return nil, s.verify(context.WithoutCancel(ctx), groupID) })
		if err != nil {
			return nil, err
		}
	}
	return nil, refusal.Unavailable.New("the group changes faster than its key can be replaced; try again")
}

// verify checks the group's last key against the log, and replaces it if it is stale. The result goes to s.verified.
// If another replica gets there first, or all had to be told to drop the key, there is none, and the caller tries again.
func (s *Service) verify(ctx context.Context, groupID string) error {
	secret, err := s.config.Secret.check(ctx)
	if err != nil {
		return err
	}
	stored, err := s.store.ListKeys(ctx, groupID, 1)
	if err != nil {
		return store.Unavailable(err)
	}
	// Each key's activation is a second after the last. In a burst of removals, wait rather than let that run ahead of the clock.
	if len(stored) > 0 && stored[0].Activation.Sub(s.documents.Config().Now()) > time.Second {
		time.Sleep(time.Second)
	}
	// Reading begins only now, so that the replica has reached the position at which that key was made.
	r, err := s.documents.BeginReading(ctx, auth.Identity{})
	if err != nil {
		return err
	}
	a, err := s.newAudit(r, groupID)
	if err != nil {
		return err
	}
	key, cause := store.GroupKey{GroupID: groupID}, client.KeyFirst
	if len(stored) > 0 {
		key = stored[0]
		if cause, err = a.staleness(key, s.verifiedUpTo(key), fingerprintOf(secret)); errors.Is(err, errUnverifiable) {
			// Another replica may have verified the key, so all must be told to drop it.
			return s.noteRotation(ctx, auth.ServerAs(groups.ServerAuthor), rotationPaths(groupID)[0], "key of "+groups.Title(a.group.Group)+" replaced: "+client.KeyUnverifiable.Words())
		} else if err != nil {
			return err
		}
	}
	if cause != "" {
		key = s.successor(key, cause, fingerprintOf(secret), a)
		if created, err := s.store.CreateKey(ctx, key); err != nil {
			return store.Unavailable(err)
		} else if !created {
			return nil
		}
		s.madeMu.Lock()
		s.made[cause]++
		s.madeMu.Unlock()
	}
	s.verified.Set(groupID, &verifiedKey{key, a.head, a.sources, rules.Earlier(renewalOf(key), a.nextBoundary)})
	return nil
}

// verifiedUpTo returns the revision up to which this replica knows that nobody has left since a key was made.
func (s *Service) verifiedUpTo(key store.GroupKey) int64 {
	if v, ok := s.verified.GetIfPresent(key.GroupID); ok && v.Salt == key.Salt {
		return v.at.Revision
	}
	return key.Revision
}

// renewalOf is a little before a key's expiry, so that the next reaches every radio while this one still works.
func renewalOf(key store.GroupKey) time.Time {
	return key.Expiry.Add(-min(key.Expiry.Sub(key.Activation)/20, 2*time.Minute))
}

func (s *Service) successor(last store.GroupKey, cause client.KeyCause, fingerprint string, a *audit) store.GroupKey {
	var random [4]byte
	_, _ = rand.Read(random[:]) // it never fails
	// Made is stored in milliseconds. Rounding it up keeps what has just ended from seeming to end after it.
	made := rules.Later(a.Now, last.Made).Add(time.Millisecond - 1).Truncate(time.Millisecond)
	// Clients refuse an activation time, which is in seconds, that does not advance.
	activation := rules.Later(made.Truncate(time.Second), last.Activation.Add(time.Second))
	return store.GroupKey{
		GroupID: last.GroupID, Number: last.Number + 1, Salt: rand.Text(), Fingerprint: fingerprint, Cause: string(cause),
		ID:   binary.BigEndian.Uint32(random[:]) >> 4, // the first four bits are 0 for a GMK (TS 33.180 §5.2.3)
		Made: made, Position: a.head, Activation: activation, Expiry: activation.Add(s.config.Lifetime).Truncate(time.Second),
	}
}

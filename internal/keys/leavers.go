package keys

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

var suspensions = userdoc.SuspensionKind.AUID + "/"

// mostExamined bounds the changes that one audit compares the members around.
const mostExamined = 256

var errUnverifiable = errors.New("the log cannot show that nobody has left")

// audit finds out from the log whether anyone has left a group since its key was made. Someone may have
// joined and left again, so the present members do not tell. Every replica comes to the same answer.
type audit struct {
	*xdm.Reader
	store *store.Store
	head  store.Position
	// group, sources and nextBoundary are as of the head.
	group        *membership.Group
	sources      map[xdm.Key]bool
	nextBoundary time.Time
}

func (s *Service) newAudit(r *xdm.Reader, groupID string) (*audit, error) {
	a := &audit{store: s.store, head: r.Position()}
	a.Reader = r.AsOf(a.head.Revision)
	present := newRoll(a.Reader)
	var err error
	if a.group, err = present.Group(groupID); a.group == nil {
		return nil, cmp.Or(err, error(refusal.NotFound.New("there is no group %.200s", groupID)))
	}
	_, err = present.members(groupID, time.Time{})
	a.sources, a.nextBoundary = present.sources, present.nextBoundary
	return a, err
}

// roll finds the members of groups at one moment of the log, and notes what it read for that.
type roll struct {
	membership.Library
	now          time.Time
	sources      map[xdm.Key]bool
	nextBoundary time.Time
}

func newRoll(r *xdm.Reader) *roll {
	return &roll{Library: groups.Library(r), now: r.Now, sources: map[xdm.Key]bool{}}
}

func (l *roll) Group(id string) (*membership.Group, error) {
	l.sources[xdm.Key{GroupID: id}] = true
	g, err := l.Library.Group(id)
	if g != nil {
		l.nextBoundary = rules.Earlier(l.nextBoundary, g.NextEnd(l.now))
	}
	return g, err
}

func (l *roll) Lists(ref xcap.Ref) (*membership.Lists, error) {
	l.sources[xdm.Key{Path: ref.Path()}] = true
	return l.Library.Lists(ref)
}

// members returns the IDs in a group at a time; none if there is no such group.
func (l *roll) members(groupID string, at time.Time) (map[string]bool, error) {
	g, err := l.Group(groupID)
	if g == nil {
		return nil, err
	}
	ids, err := membership.Members(l, g, at)
	set := make(map[string]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set, err
}

// staleness returns why a key must be replaced, or "". The log up to a revision has been examined before.
func (a *audit) staleness(key store.GroupKey, from int64, fingerprint string) (client.KeyCause, error) {
	switch {
	case key.Fingerprint != fingerprint:
		return client.KeyRotated, nil
	case !a.Now.Before(renewalOf(key)):
		return client.KeyLifetime, nil
	}
	// An end may have come, although no write has removed that member yet.
	present := newRoll(a.Reader)
	if left, err := hasLeaver(key, present, a.Now, present); left || err != nil {
		return client.KeyMemberLeft, err
	}
	if from >= a.head.Revision {
		return "", nil
	}
	for _, examine := range []func(store.GroupKey, int64) (client.KeyCause, error){a.rotation, a.departure, a.suspension, a.pruning} {
		cause, err := examine(key, from)
		if errors.Is(err, refusal.NotFound) { // a version has been pruned
			return "", errUnverifiable
		} else if cause != "" || err != nil {
			return cause, err
		}
	}
	return "", nil
}

// hasLeaver reports whether someone who could have had a key by one roll is missing from any of some rolls at a time.
func hasLeaver(key store.GroupKey, before *roll, at time.Time, later ...*roll) (bool, error) {
	// Whoever's end came before the key was made never got it.
	had, err := before.members(key.GroupID, key.Made)
	if err != nil {
		return false, err
	}
	for _, l := range later {
		still, err := l.members(key.GroupID, rules.Later(at, key.Made))
		if err != nil {
			return false, err
		}
		for id := range had {
			if !still[id] {
				return true, nil
			}
		}
	}
	return false, nil
}

func (a *audit) rotation(key store.GroupKey, from int64) (client.KeyCause, error) {
	for _, path := range rotationPaths(key.GroupID) {
		notes, err := a.store.ListPossibleLosses(a.Context(), xdm.Key{Path: path}, from, a.head.Revision, 1)
		switch {
		case err != nil:
			return "", store.Unavailable(err)
		case len(notes) > 0 && notes[0].By == groups.ServerAuthor:
			return client.KeyUnverifiable, nil
		case len(notes) > 0:
			return client.KeyRotated, nil
		}
	}
	return "", nil
}

// departure examines the changes to each source. A former source ceased to be one by such a change, so it is found too.
func (a *audit) departure(key store.GroupKey, from int64) (client.KeyCause, error) {
	queued := maps.Clone(a.sources)
	room := mostExamined
	for queue := slices.Collect(maps.Keys(queued)); len(queue) > 0; queue = queue[1:] {
		changes, err := a.store.ListPossibleLosses(a.Context(), queue[0], from, a.head.Revision, room+1)
		if err != nil {
			return "", store.Unavailable(err)
		}
		for _, change := range changes {
			if room--; room < 0 {
				return "", errUnverifiable
			}
			if change.GroupID == key.GroupID && change.Kind != store.Changed {
				return client.KeyFirst, nil // it is a new group with the old ID
			}
			was, is := a.Around(change)
			before := newRoll(was)
			// The roll before counts too, for a member whose end had passed when the change extended it.
			if left, err := hasLeaver(key, before, change.At, newRoll(is), before); left || err != nil {
				return client.KeyMemberLeft, err
			}
			for source := range before.sources {
				if !queued[source] {
					queued[source], queue = true, append(queue, source)
				}
			}
		}
	}
	return "", nil
}

func (a *audit) suspension(key store.GroupKey, from int64) (client.KeyCause, error) {
	changes, err := a.store.ListChangesBelow(a.Context(), suspensions, from, a.head.Revision, mostExamined+1)
	if err != nil {
		return "", store.Unavailable(err)
	} else if len(changes) > mostExamined {
		return "", errUnverifiable
	}
	for _, change := range changes {
		before, after, err := a.Versions(change)
		if err != nil {
			return "", err
		}
		members, err := newRoll(a.AsOf(change.Revision)).members(key.GroupID, key.Made)
		if err != nil {
			return "", err
		}
		if slices.ContainsFunc(users.SuspendedBy(before, after), func(id string) bool { return members[id] }) {
			return client.KeyMemberSuspended, nil
		}
	}
	return "", nil
}

// pruning comes last, so that it also notices rows that were pruned during the audit.
func (a *audit) pruning(_ store.GroupKey, from int64) (client.KeyCause, error) {
	_, err := a.store.GetChange(a.Context(), from+1)
	if errors.Is(err, store.ErrNotFound) {
		return "", errUnverifiable
	} else if err != nil {
		return "", store.Unavailable(err)
	}
	return "", nil
}

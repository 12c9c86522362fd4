package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/uri/canonical"
)

// ErrUndecided is in a Mirror's error when it does not know the answer: it has not
// loaded yet, or the time is past the Horizon of the group's table.
var ErrUndecided = errors.New("the mirror does not know")

// Mirror keeps every group's decisions in memory, and follows the server's changes. It goes on
// deciding while the server is unreachable or refuses its token, and retries until it is closed.
// It is safe for concurrent use, and deciding takes no lock.
//
// Each answer comes with its age: the time since the mirror last knew that it had every
// change. A healthy, idle server confirms that every 15 seconds.
type Mirror struct {
	client *Client
	now    func() time.Time
	// current is replaced only by keepFetching.
	current atomic.Pointer[snapshot]
	// wake tells keepFetching that the backlog has changed.
	wake    chan struct{}
	stop    context.CancelFunc
	stopped <-chan struct{}
	workers sync.WaitGroup

	// mu guards the fields below.
	mu                  sync.Mutex
	backlog             backlog
	streamErr, fetchErr error
}

// snapshot is all that a Mirror knows. It never changes once it is published.
type snapshot struct {
	// tables and suspended are by canonical ID.
	tables    map[string]*mirroredTable
	suspended map[string]bool
	// complete is the last checkpoint before which nothing is missing.
	complete checkpoint
	// replaced is closed when a newer snapshot is published.
	replaced chan struct{}
}

// checkpoint is a moment at which the server said that it had sent every event. Its zero value is none.
type checkpoint struct {
	reached  bool
	at       time.Time
	revision int64
}

type mirroredTable struct {
	DecisionTable
	// renewAt is when to fetch a table that has a Horizon again.
	renewAt time.Time
}

// MirrorOption changes a new Mirror.
type MirrorOption func(*Mirror)

// WithClock has a Mirror decide, and tell ages, by another clock than time.Now.
func WithClock(now func() time.Time) MirrorOption { return func(m *Mirror) { m.now = now } }

// NewMirror starts a mirror, which loads in the background; WaitFor tells when it is ready.
// The client's token needs the server or admin role. The caller must Close the mirror.
func NewMirror(c *Client, options ...MirrorOption) *Mirror {
	ctx, stop := context.WithCancel(context.Background())
	m := &Mirror{client: c, now: time.Now, wake: make(chan struct{}, 1), stop: stop, stopped: ctx.Done()}
	for _, option := range options {
		option(m)
	}
	m.backlog.groups = map[string]groupNews{}
	m.current.Store(&snapshot{tables: map[string]*mirroredTable{}, replaced: make(chan struct{})})
	m.workers.Go(func() { m.keepFollowing(ctx) })
	m.workers.Go(func() { m.keepFetching(ctx) })
	return m
}

// Close stops following the server, and waits for the mirror's goroutines. Later answers grow older.
func (m *Mirror) Close() {
	m.stop()
	m.workers.Wait()
}

// Err returns the last error in following the stream or in fetching, or nil once both work again.
func (m *Mirror) Err() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return errors.Join(m.streamErr, m.fetchErr)
}

// WaitFor returns once the mirror has every change up to a revision, such as an Event's, or a
// Written's Change. With 0 it waits for the first load. If ctx ends first, the error also holds Err.
func (m *Mirror) WaitFor(ctx context.Context, revision int64) error {
	for {
		s := m.current.Load()
		if s.complete.reached && s.complete.revision >= revision {
			return nil
		}
		select {
		case <-s.replaced:
		case <-m.stopped:
			return errors.New("the mirror is closed")
		case <-ctx.Done():
			return errors.Join(ctx.Err(), m.Err())
		}
	}
}

// Decide decides one action, by its element name, for any user. An unknown group gives ErrNotFound,
// and an unknown action or a malformed user ID ErrBadRequest. Those errors have an age too.
func (m *Mirror) Decide(group, user, action string) (decision Decision, age time.Duration, err error) {
	found, age, err := m.lookUp(group, user)
	if err != nil {
		return Decision{}, age, err
	}
	decision, known := found.Actions[action]
	if !known {
		return Decision{}, age, &Error{Status: http.StatusBadRequest, Message: fmt.Sprintf("there is no action %.80q", action)}
	}
	return found.answer(decision), age, nil
}

// Permissions decides every action, as Client.Permissions does, but gives no ETag. Its errors are those of Decide.
func (m *Mirror) Permissions(group, user string) (permissions Permissions, age time.Duration, err error) {
	found, age, err := m.lookUp(group, user)
	if err != nil {
		return Permissions{}, age, err
	}
	actions := make(map[string]Decision, len(found.Actions))
	for name, decision := range found.Actions {
		actions[name] = found.answer(decision)
	}
	return Permissions{Group: found.group, User: user, Member: found.Member, Actions: actions}, age, nil
}

// userStanding is one user's standing in one group, at one time.
type userStanding struct {
	Standing
	group     string
	suspended bool
}

// answer applies any suspension to a table's decision. The result shares no memory with the table.
func (u userStanding) answer(d Decision) Decision {
	if u.suspended {
		return Decision{Reason: "suspended", Rules: []string{}}
	}
	d.Rules = slices.Clone(d.Rules)
	if d.Profile != nil {
		d.Profile = new(*d.Profile)
	}
	return d
}

func (m *Mirror) lookUp(group, user string) (userStanding, time.Duration, error) {
	s, now := m.current.Load(), m.now()
	if !s.complete.reached {
		return userStanding{}, 0, fmt.Errorf("%w: it has not loaded yet", ErrUndecided)
	}
	age := max(0, now.Sub(s.complete.at))
	table := s.tables[canonical.Of(group)]
	if table == nil {
		return userStanding{}, age, &Error{Status: http.StatusNotFound, Message: fmt.Sprintf("there is no group %.200s", group)}
	}
	if !table.Horizon.IsZero() && !now.Before(table.Horizon) {
		return userStanding{}, age, fmt.Errorf("%w: its table of %s ended at %s", ErrUndecided, table.Group, table.Horizon.Format(time.RFC3339))
	}
	id, place := canonical.Of(user), 0
	if spans := table.Users[id]; len(spans) > 0 {
		later := spans[1:]
		place = spans[sort.Search(len(later), func(i int) bool { return later[i].From.After(now) })].Standing
	} else if err := canonical.Check(user); err != nil {
		return userStanding{}, age, &Error{Status: http.StatusBadRequest, Message: fmt.Sprintf("the user is %.80q; %v", user, err)}
	}
	return userStanding{Standing: table.Standings[place], group: table.Group, suspended: s.suspended[id]}, age, nil
}

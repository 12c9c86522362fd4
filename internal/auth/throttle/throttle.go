package throttle

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/maypok86/otter/v2"
	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/gate"
	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	// burstSeconds sizes a user's burst: this many seconds' worth of requests.
	burstSeconds = 10
	// maxUsers is how many users are tracked. The least active are evicted, which only resets their limits.
	maxUsers = 100_000
)

// Throttle holds the limits of one replica. Servers and administrators are exempt from all but the wait
// for a turn.
type Throttle struct {
	perSecond int
	users     *otter.Cache[string, *user]
	bodies    *budget
	// userBytes is each user's limit on bodies.
	userBytes int64
	anonymous *gate.Gate
}

type user struct {
	name     string
	requests *rate.Limiter
	// refreshes limits SIP refreshes without credentials separately: anyone who has seen a dialog can send
	// them, and must not be able to use up the subscriber's own rate.
	refreshes *rate.Limiter
	bodies    *budget
}

// budget is shared by the bodies of one user, or of all.
type budget struct {
	maxHeld int64
	held    atomic.Int64
	turns   *semaphore.Weighted
}

func newBudget(maxHeld, turns int64) *budget {
	return &budget{maxHeld: maxHeld, turns: semaphore.NewWeighted(turns * maxTurnWeight)}
}

// New returns a throttle for a rate, which is no limit if 0, and for the size of the largest document.
func New(perSecond, maxDocumentBytes int) *Throttle {
	// A console's form may be three times its document.
	userBytes := 4 * int64(max(maxDocumentBytes, 1<<20))
	return &Throttle{
		perSecond: min(perSecond, math.MaxInt/burstSeconds), userBytes: userBytes, bodies: newBudget(3*userBytes, 2), anonymous: newAnonymousGate(),
		users: otter.Must(&otter.Options[string, *user]{MaximumSize: maxUsers, Executor: func(upkeep func()) { upkeep() }}),
	}
}

// Admit counts a request, and charges its body to the user if the context is that of Track.
// A request with no credentials may have to wait, if the context is that of TrackAnonymous.
func (t *Throttle) Admit(ctx context.Context, who auth.Identity) error {
	if who.Name() == "" {
		return t.admitAnonymous(ctx)
	}
	noteSignedIn(ctx)
	u := t.userOf(who)
	if u == nil {
		return nil
	}
	if body, ok := ctx.Value(bodyKey{}).(*Body); ok {
		body.sender = u
	}
	return t.count(u, u.requests)
}

// AdmitRefresh counts a refresh of a user's subscription that came with no credentials.
func (t *Throttle) AdmitRefresh(subscriber auth.Identity) error {
	if u := t.userOf(subscriber); u != nil {
		return t.count(u, u.refreshes)
	}
	return nil
}

func (t *Throttle) count(u *user, limiter *rate.Limiter) error {
	if t.perSecond > 0 && !limiter.Allow() {
		return refusal.TooMany.New("%s is over the limit of %d requests a second, which --max-requests-per-second sets; try again", u.name, t.perSecond)
	}
	return nil
}

// userOf returns nil for a server, an administrator or a caller with no credentials.
func (t *Throttle) userOf(who auth.Identity) *user {
	if who.Name() == "" || who.Has(auth.Admin|auth.Server) {
		return nil
	}
	u, _ := t.users.ComputeIfAbsent(who.Name(), func() (*user, bool) {
		return &user{name: who.Name(), requests: t.newLimiter(), refreshes: t.newLimiter(), bodies: newBudget(t.userBytes, 1)}, false
	})
	return u
}

func (t *Throttle) newLimiter() *rate.Limiter {
	return rate.NewLimiter(rate.Limit(t.perSecond), burstSeconds*t.perSecond)
}

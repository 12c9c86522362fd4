package throttle

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	// smallBody is the size up to which a body, such as one member's entry, is never delayed or refused.
	smallBody = 4 << 10
	// ownShare is how many bytes a user may have in flight even when the shared budget is full, so that a few
	// users cannot lock out the rest.
	ownShare = 256 << 10
	// maxTurnWeight caps a body's weight. A body of about this size can already reach the default limit of XML
	// nodes, and memory use follows the number of nodes.
	maxTurnWeight = 4 << 20
)

// Body is a request's body under two limits. Its bytes count against a budget as they arrive. Parsing may
// take thirty times as much memory, so the last Read also waits for a turn: a share of a weighted
// semaphore. Since the turn is taken only at the end of the body, a slow sender never holds one.
type Body struct {
	io.ReadCloser
	ctx    context.Context
	all    *budget
	visit  *visit
	sender *user // nil for a server, an administrator or an anonymous caller
	// read counts all bytes so far, charged those added to the budgets, and weight the share held of each of
	// turns.
	read, charged, weight int64
	turns                 []*budget
}

type bodyKey struct{}

// Track returns the request with its body under the limits. The caller must Release the returned Body.
func (t *Throttle) Track(r *http.Request) (*http.Request, *Body) {
	if r.ContentLength == 0 {
		return r, nil
	}
	body := &Body{ReadCloser: r.Body, ctx: r.Context(), all: t.bodies, visit: visitOf(r.Context())}
	r = r.WithContext(context.WithValue(r.Context(), bodyKey{}, body))
	r.Body = body
	return r, body
}

// Read fails with a refusal where a limit is the cause.
func (b *Body) Read(p []byte) (int, error) {
	b.visit.end()
	n, err := b.ReadCloser.Read(p)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, refusal.TooSlow.New("the body did not arrive in the time allowed").Because(err)
	}
	b.read += int64(n)
	if b.read <= smallBody {
		return n, err
	}
	refused := b.charge()
	if refused == nil && errors.Is(err, io.EOF) && b.weight == 0 {
		refused = b.awaitTurn()
	}
	if refused != nil {
		return n, refused
	}
	return n, err
}

func (b *Body) charge() error {
	if b.sender == nil {
		return nil
	}
	more := b.read - b.charged
	b.charged = b.read
	own, all := b.sender.bodies.held.Add(more), b.all.held.Add(more)
	switch {
	case own > b.sender.bodies.maxHeld:
		return refusal.TooMany.New("%s is over the limit of %d bytes of bodies in flight; send fewer at a time", b.sender.name, b.sender.bodies.maxHeld)
	case all > b.all.maxHeld && own > ownShare:
		return refusal.Overloaded("the server has its limit of %d bytes of bodies in flight; try again", b.all.maxHeld)
	}
	return nil
}

// awaitTurn queues behind the sender's own bodies first, so that one user leaves half of the turns to others.
func (b *Body) awaitTurn() error {
	b.weight = min(b.read, maxTurnWeight)
	queues := []*budget{b.all}
	if b.sender != nil {
		queues = []*budget{b.sender.bodies, b.all}
	}
	for _, queue := range queues {
		if err := queue.turns.Acquire(b.ctx, b.weight); err != nil {
			return refusal.Overloaded("the server is busy with other large bodies; try again").Because(err)
		}
		b.turns = append(b.turns, queue)
	}
	return nil
}

// EndTurn gives up the body's turn. Call it when the response starts, since the client may read slowly.
// The body may be nil.
func (b *Body) EndTurn() {
	if b == nil {
		return
	}
	for _, queue := range b.turns {
		queue.turns.Release(b.weight)
	}
	b.turns = nil
}

// Release gives back all that the body holds. It may be nil.
func (b *Body) Release() {
	b.EndTurn()
	if b != nil && b.sender != nil {
		b.sender.bodies.held.Add(-b.charged)
		b.all.held.Add(-b.charged)
	}
}

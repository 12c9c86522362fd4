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
	// smallBody, such as one member's entry, waits for no other body and is refused for none.
	smallBody = 4 << 10
	// ownShare is what a user may have in flight whatever others hold, so that a few cannot keep out the rest.
	ownShare = 256 << 10
	// longestTurn is about the shortest body that can reach the default limit of nodes, which memory follows.
	longestTurn = 4 << 20
)

// Body is a request's body. Its bytes count as they arrive. Parsed, it may take thirty
// times as much, so its last Read waits for a turn, which a slow sender thus never holds.
type Body struct {
	io.ReadCloser
	ctx    context.Context
	all    *budget
	sender *user // nil if spared
	// Of the bytes read, some are charged, and some weigh on the turns that it has.
	read, charged, weight int64
	turns                 []*budget
}

type bodyKey struct{}

// Track returns the request with its body under the limits. The caller must Release that.
func (t *Throttle) Track(r *http.Request) (*http.Request, *Body) {
	if r.ContentLength == 0 {
		return r, nil
	}
	body := &Body{ReadCloser: r.Body, ctx: r.Context(), all: t.bodies}
	r = r.WithContext(context.WithValue(r.Context(), bodyKey{}, body))
	r.Body = body
	return r, body
}

// Read fails with a refusal where a limit is the cause.
func (b *Body) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, refusal.TooSlow.New("the body did not arrive in the time allowed").Because(err)
	}
	if b.read += int64(n); b.read <= smallBody {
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
	switch own, all := b.sender.bodies.held.Add(more), b.all.held.Add(more); {
	case own > b.sender.bodies.maxHeld:
		return refusal.TooMany.New("%s is over the limit of %d bytes of bodies in flight; send fewer at a time", b.sender.name, b.sender.bodies.maxHeld)
	case all > b.all.maxHeld && own > ownShare:
		return refusal.Unavailable.New("the server has its limit of %d bytes of bodies in flight; try again", b.all.maxHeld)
	}
	return nil
}

// awaitTurn queues behind the sender's own bodies first, so that one user leaves half of the turns to others.
func (b *Body) awaitTurn() error {
	b.weight = min(b.read, longestTurn)
	queues := []*budget{b.all}
	if b.sender != nil {
		queues = []*budget{b.sender.bodies, b.all}
	}
	for _, queue := range queues {
		if err := queue.turns.Acquire(b.ctx, b.weight); err != nil {
			return refusal.Unavailable.New("the server is busy with other large bodies; try again").Because(err)
		}
		b.turns = append(b.turns, queue)
	}
	return nil
}

// EndTurn is for when the answer starts, since its reader may be slow. The body may be nil.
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
	if b.EndTurn(); b != nil && b.sender != nil {
		b.sender.bodies.held.Add(-b.charged)
		b.all.held.Add(-b.charged)
	}
}

package store

import (
	"context"
	"errors"
)

// errCutOff is the answer to all that is asked during an outage.
var errCutOff = errors.New("the database has stopped answering")

// reach is a time during which the database is taken to answer.
type reach struct {
	context.Context
	end context.CancelFunc
}

// SetReachable(false) makes every query and transaction fail at once, those in flight too, until SetReachable(true).
// Only the queries of a Probing context still go to the database. A store on which it is never called always tries.
func (s *Store) SetReachable(isReachable bool) {
	switch last := s.reach.Load(); {
	case isReachable && (last == nil || last.Err() != nil):
		next := &reach{}
		next.Context, next.end = context.WithCancel(context.Background())
		s.reach.Store(next)
	case !isReachable && last != nil:
		last.end()
	}
}

type probingKey struct{}

// Probing returns a context for the queries that find out whether the database answers.
// They have a connection of their own, so that a busy pool is not taken for an outage.
func Probing(ctx context.Context) context.Context { return context.WithValue(ctx, probingKey{}, true) }

// whileReachable has cancel called if an outage begins, until the caller calls release.
func (s *Store) whileReachable(cancel func()) (release func() bool, err error) {
	switch now := s.reach.Load(); {
	case now == nil:
		return func() bool { return false }, nil
	case now.Err() != nil:
		return nil, errCutOff
	default:
		return context.AfterFunc(now, cancel), nil
	}
}

package store

import (
	"context"
	"time"
)

// RegisterReplica gives a replica a lease. It removes any other replica registered at the same address,
// which must be dead, since two cannot listen there.
func (s *Store) RegisterReplica(ctx context.Context, replica, address string, lease time.Duration) error {
	return s.transact(ctx, func(tx *transaction) error {
		return tx.run(
			ask("DELETE FROM replicas WHERE address = ?", address),
			ask("INSERT INTO replicas (id, address, alive_until) VALUES (?, ?, "+s.now+" + ?)", replica, address, lease.Milliseconds()))
	})
}

// RenewLease extends a replica's lease, or returns ErrNotFound if it was taken for
// dead. It also frees the subscriptions of those whose leases have ended.
func (s *Store) RenewLease(ctx context.Context, replica string, lease time.Duration) error {
	err := s.transact(ctx, func(tx *transaction) error {
		return tx.scan(ask("UPDATE replicas SET alive_until = "+s.now+" + ? WHERE id = ? RETURNING id", lease.Milliseconds(), replica), &replica)
	})
	if err != nil {
		return err
	}
	// Use a separate transaction, so that two replicas never wait for each other's rows.
	return s.transact(ctx, func(tx *transaction) error { return tx.run(ask("DELETE FROM replicas WHERE alive_until < " + s.now)) })
}

// RemoveReplica frees a replica's subscriptions.
func (s *Store) RemoveReplica(ctx context.Context, replica string) error {
	return s.transact(ctx, func(tx *transaction) error { return tx.run(ask("DELETE FROM replicas WHERE id = ?", replica)) })
}

// Handover says that another replica answered a subscription's request, and has served it since.
type Handover struct {
	Subscription string
	Request      uint32
}

// TakeHandovers returns and deletes the handovers of a replica's subscriptions.
func (s *Store) TakeHandovers(ctx context.Context, replica string) ([]Handover, error) {
	found, err := all(ctx, s, ask("SELECT subscription, request FROM handovers WHERE replica = ?", replica),
		func(h *Handover) []any { return []any{&h.Subscription, &h.Request} })
	if len(found) == 0 {
		return nil, err
	}
	return found, s.transact(ctx, func(tx *transaction) error {
		return tx.run(bulk(found, "DELETE FROM handovers WHERE ", "replica = ? AND subscription = ? AND request = ?", " OR ", "",
			func(h Handover) []any { return []any{replica, h.Subscription, h.Request} })...)
	})
}

package store

import (
	"context"
	"database/sql"
	"slices"
	"time"
)

// Reserve is how many CSeq numbers a replica may use for NOTIFYs before it must save its progress. The
// next replica to serve the subscription starts above them.
const Reserve = 1000

// Subscription is a SIP dialog that outlives its replica.
type Subscription struct {
	ID, Subscriber string
	Expires        time.Time
	// Request is the CSeq of the last SUBSCRIBE.
	Request uint32
	// Ceiling is the highest CSeq that a NOTIFY may have.
	Ceiling int64
	// Terms are what was asked for, and Progress what has been delivered.
	Terms, Progress []byte
}

const subscriptionColumns = "id, subscriber, expires, request, ceiling, terms, progress"

func (s *Subscription) fields() []any {
	return []any{&s.ID, &s.Subscriber, (*milliseconds)(&s.Expires), &s.Request, &s.Ceiling, &s.Terms, &s.Progress}
}

// CreateSubscription stores a replica's new subscription. A limit of 0 is none.
func (s *Store) CreateSubscription(ctx context.Context, replica string, sub Subscription, limit int) error {
	return s.transact(ctx, func(tx *transaction) error {
		if limit > 0 {
			var count int
			err := tx.run(ask(s.lockSubscriber, sub.Subscriber))
			if err == nil {
				err = tx.scan(ask("SELECT count(*) FROM subscriptions WHERE subscriber = ?", sub.Subscriber), &count)
			}
			if err != nil {
				return err
			} else if count >= limit {
				return ErrTooMany
			}
		}
		return tx.run(ask("INSERT INTO subscriptions (replica, "+subscriptionColumns+") VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
			replica, sub.ID, sub.Subscriber, sub.Expires.UnixMilli(), sub.Request, sub.Ceiling, sub.Terms, sub.Progress))
	})
}

// GetSubscription returns a subscription.
func (s *Store) GetSubscription(ctx context.Context, id string) (Subscription, error) {
	return one(ctx, s, ask("SELECT "+subscriptionColumns+" FROM subscriptions WHERE id = ?", id), (*Subscription).fields)
}

// RefreshSubscription gives a subscription a new request, expiry and terms, and moves it to
// a replica. It returns ErrNotFound unless the last request was the previous one.
func (s *Store) RefreshSubscription(ctx context.Context, replica string, next Subscription, previous uint32) (stored Subscription, moved bool, err error) {
	err = s.transact(ctx, func(tx *transaction) error {
		var holder sql.NullString
		err := tx.scan(ask("UPDATE subscriptions SET request = ? WHERE id = ? AND request = ? RETURNING replica", next.Request, next.ID, previous), &holder)
		moved = holder.String != replica
		if err == nil && holder.Valid && moved {
			err = tx.run(ask("INSERT INTO handovers (replica, subscription, request) VALUES (?, ?, ?)", holder, next.ID, next.Request))
		}
		if err != nil {
			return err
		}
		return tx.scan(ask("UPDATE subscriptions SET replica = ?, expires = ?, terms = ?, ceiling = ceiling + ? WHERE id = ? RETURNING "+subscriptionColumns,
			replica, next.Expires.UnixMilli(), next.Terms, Reserve, next.ID), stored.fields()...)
	})
	return stored, moved, err
}

// ClaimSubscriptions assigns to a replica up to limit subscriptions that no replica serves.
func (s *Store) ClaimSubscriptions(ctx context.Context, replica string, limit int) (claimed []Subscription, err error) {
	q := ask(`UPDATE subscriptions SET replica = ?, ceiling = ceiling + ?
		WHERE id IN (SELECT id FROM subscriptions WHERE replica IS NULL LIMIT ?`+s.skipLocked+`) RETURNING `+subscriptionColumns, replica, Reserve, limit)
	err = s.transact(ctx, func(tx *transaction) error {
		rows, err := tx.tx.QueryContext(tx.ctx, s.bind(q.text), q.args...)
		if err == nil {
			claimed, err = collect(rows, (*Subscription).fields)
		}
		return err
	})
	return claimed, err
}

// SaveProgress saves the ceiling and progress of some subscriptions, and deletes the ended ones. It skips
// a subscription that the replica no longer serves, and does not delete one that was refreshed after it
// ended.
func (s *Store) SaveProgress(ctx context.Context, replica string, saved, ended []Subscription) error {
	// The || keeps the planner on the index of IDs, not on that of replicas.
	return s.transact(ctx, func(tx *transaction) error {
		return tx.run(slices.Concat(
			fromRows(s.dialect, saved, "UPDATE subscriptions SET ceiling = v.column3, progress = v.column4 FROM ",
				[]string{"text", "text", "bigint", s.blob}, " WHERE id = v.column1 AND replica || '' = v.column2",
				func(sub Subscription) []any { return []any{sub.ID, replica, sub.Ceiling, sub.Progress} }),
			bulk(ended, "DELETE FROM subscriptions WHERE ", "id = ? AND replica || '' = ? AND request = ?", " OR ", "",
				func(sub Subscription) []any { return []any{sub.ID, replica, sub.Request} }),
		)...)
	})
}

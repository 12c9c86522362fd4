package store

import (
	"context"
	"errors"
	"time"
)

// GroupKey is all that is stored of a group's key. The key itself takes a secret that the store never sees.
type GroupKey struct {
	GroupID string
	Number  int64
	ID      uint32
	// Salt makes it differ from every other key, and Fingerprint names the secret.
	Salt, Fingerprint, Cause string
	// Made and Position are the time and the state of the log at which it was made.
	Made time.Time
	Position
	Activation, Expiry time.Time
}

const keyColumns = "group_id, number, key_id, salt, fingerprint, cause, made, revision, nonce, activation, expiry"

func (k *GroupKey) fields() []any {
	return []any{
		&k.GroupID, &k.Number, &k.ID, &k.Salt, &k.Fingerprint, &k.Cause,
		(*milliseconds)(&k.Made), &k.Revision, &k.Nonce, (*milliseconds)(&k.Activation), (*milliseconds)(&k.Expiry),
	}
}

// KeptKeys is how many of a group's last keys stay on record.
const KeptKeys = 100

// ListKeys returns up to limit keys of a group, newest first.
func (s *Store) ListKeys(ctx context.Context, groupID string, limit int) ([]GroupKey, error) {
	return all(ctx, s, ask("SELECT "+keyColumns+" FROM group_keys WHERE group_id = ? ORDER BY number DESC LIMIT ?", groupID, limit), (*GroupKey).fields)
}

// ListKeyedGroups returns the IDs of the groups for which a key has been made since a time.
func (s *Store) ListKeyedGroups(ctx context.Context, since time.Time) ([]string, error) {
	return all(ctx, s, ask("SELECT DISTINCT group_id FROM group_keys WHERE made >= ?", since.UnixMilli()), text)
}

// CreateKey stores a key, unless another replica has made one with that number. It does not take the write lock.
func (s *Store) CreateKey(ctx context.Context, k GroupKey) (created bool, err error) {
	err = s.transact(ctx, func(tx *transaction) error {
		var number int64
		err := tx.scan(ask("INSERT INTO group_keys ("+keyColumns+") VALUES ("+repeated("?", ", ", 11)+") ON CONFLICT DO NOTHING RETURNING number",
			k.GroupID, k.Number, int64(k.ID), k.Salt, k.Fingerprint, k.Cause, k.Made.UnixMilli(), k.Revision, k.Nonce, k.Activation.UnixMilli(), k.Expiry.UnixMilli()), &number)
		if err != nil {
			return err
		}
		return tx.run(ask("DELETE FROM group_keys WHERE group_id = ? AND number <= ?", k.GroupID, k.Number-KeptKeys))
	})
	if errors.Is(err, ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// GetKeySecret returns the fingerprint of the secret that keys are derived from, or ErrNotFound.
func (s *Store) GetKeySecret(ctx context.Context) (string, error) {
	return one(ctx, s, ask("SELECT fingerprint FROM key_secret"), text)
}

// SetKeySecret records a secret's fingerprint. Unless replace is set, one that is there already stays.
func (s *Store) SetKeySecret(ctx context.Context, fingerprint string, replace bool) error {
	q := ask("INSERT INTO key_secret (singleton, fingerprint) VALUES (1, ?) ON CONFLICT (singleton) DO ", fingerprint)
	if replace {
		q.add("UPDATE SET fingerprint = excluded.fingerprint")
	} else {
		q.add("NOTHING")
	}
	return s.transact(ctx, func(tx *transaction) error { return tx.run(q) })
}

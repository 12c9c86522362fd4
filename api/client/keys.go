package client

import (
	"context"
	"net/http"
	"time"
)

// Key is what may be known of a group's key. The key itself goes only to members.
type Key struct {
	// ID is the GMK-ID, as eight hexadecimal digits.
	ID         string    `json:"id"`
	Activation time.Time `json:"activation"`
	Expiry     time.Time `json:"expiry"`
	Cause      KeyCause  `json:"cause"`
}

// KeyCause is why a key was made.
type KeyCause string

// The causes of a key.
const (
	KeyFirst           KeyCause = "first"
	KeyLifetime        KeyCause = "lifetime"
	KeyRotated         KeyCause = "rotated"
	KeyMemberLeft      KeyCause = "member-left"
	KeyMemberSuspended KeyCause = "member-suspended"
	KeyUnverifiable    KeyCause = "unverifiable"
)

// Words returns the cause as a phrase for people.
func (c KeyCause) Words() string {
	switch c {
	case KeyFirst:
		return "first needed"
	case KeyLifetime:
		return "the last key's lifetime ended"
	case KeyRotated:
		return "replaced on request"
	case KeyMemberLeft:
		return "a member left"
	case KeyMemberSuspended:
		return "a member was suspended"
	case KeyUnverifiable:
		return "the log could not show that nobody had left"
	}
	return string(c) // one that a newer server gives
}

// KeyList is a group's last keys, newest first. There are none until one is needed.
type KeyList struct {
	Keys []Key `json:"keys"`
	// Problem says why members get no key just now, or is "".
	Problem string `json:"problem,omitempty"`
}

// Rotation is the body of a request to replace every group's key.
type Rotation struct {
	// NewSecret makes the answering replica's secret the one that all replicas must have. It is for when the old one is lost.
	NewSecret bool `json:"newSecret,omitempty"`
}

// Keys returns a group's keys. It is for the group's owner, servers and administrators.
func (c *Client) Keys(ctx context.Context, group string) (KeyList, error) {
	return get[KeyList](ctx, c, groupPath(group)+"/keys")
}

// RotateKey replaces a group's key, and returns its keys. It is for the group's owner and administrators.
func (c *Client) RotateKey(ctx context.Context, group string) (KeyList, error) {
	keys, _, err := exchange[KeyList](ctx, c, http.MethodPost, groupPath(group)+"/keys", nil, nil)
	return keys, err
}

// RotateAllKeys replaces every group's key. Each new one is made when it is next needed. It is for administrators.
func (c *Client) RotateAllKeys(ctx context.Context, rotation Rotation) error {
	_, _, err := write[struct{}](ctx, c, http.MethodPost, "/keys", rotation, nil)
	return err
}

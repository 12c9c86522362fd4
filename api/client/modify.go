package client

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"
)

// Modify reads the document or node at an address, and writes what edit makes
// of it. If another write came between, it starts again, so edit may run many
// times. After 30 such attempts it gives ErrPreconditionFailed.
func (c *Client) Modify(ctx context.Context, address string, edit func(body string) (string, error)) (Written, error) {
	var written Written
	err := untilUnopposed(ctx, func() (bool, error) {
		doc, err := c.Get(ctx, address)
		if err != nil {
			return false, err
		}
		if doc.Body, err = edit(doc.Body); err != nil {
			return false, err
		}
		written, err = c.Put(ctx, address, doc, IfMatch(doc.ETag))
		return errors.Is(err, ErrPreconditionFailed), err
	})
	return written, err
}

// ModifyGroup is Modify for a group as JSON: edit returns the change to make.
func (c *Client) ModifyGroup(ctx context.Context, id string, edit func(Group) (GroupChange, error)) (Group, Written, error) {
	var changed Group
	var written Written
	err := untilUnopposed(ctx, func() (bool, error) {
		g, err := c.Group(ctx, id)
		if err != nil {
			return false, err
		}
		change, err := edit(g)
		if err != nil {
			return false, err
		}
		changed, written, err = c.ChangeGroup(ctx, id, change, IfMatch(g.ETag))
		return errors.Is(err, ErrPreconditionFailed), err
	})
	return changed, written, err
}

// untilUnopposed waits a random time between attempts, so that rivals fall out of step.
func untilUnopposed(ctx context.Context, attempt func() (opposed bool, err error)) error {
	const attempts = 30
	for n, longest := 1, 10*time.Millisecond; ; n, longest = n+1, min(2*longest, time.Second) {
		opposed, err := attempt()
		if !opposed {
			return err
		}
		if n == attempts {
			return fmt.Errorf("after %d attempts: %w", attempts, err)
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(rand.N(longest)):
		}
	}
}

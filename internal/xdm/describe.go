package xdm

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
)

// Description is what the server's log says of a change to one document.
type Description struct {
	// Summary is in plain words. It is "" if another change of the same request says it all.
	Summary string
	// Users are the canonical IDs of those whom it befell.
	Users []string
	// KeepsMembers says that it takes nobody out of any group, now or at a later time. If in doubt, leave it false.
	KeepsMembers bool
}

func (r *Reader) describe(by string, before, after *Document) replica.Account {
	either := cmp.Or(after, before)
	d := Description{Summary: either.Path + " " + Verb(before, after)}
	if either.usage.Describe != nil {
		d = either.usage.Describe(r, by, before, after)
	}
	isUnfitKey := func(id string) bool { return id == "" || len(id) > MaxPathBytes }
	users := slices.DeleteFunc(d.Users, isUnfitKey)
	return replica.Account{
		By: by, At: r.Now, KeepsMembers: d.KeepsMembers, SelfContained: isSelfContained(before, after, users),
		Description: store.Description{Summary: d.Summary, Users: users, Outline: outlineToStore(before, after)},
	}
}

// isSelfContained reports whether all that the document ceased to name is among some users.
func isSelfContained(before, after *Document, users []string) bool {
	if before == nil {
		return true
	}
	left, _ := indexChanges(before.held(), after.held())
	sorted := slices.Sorted(slices.Values(users))
	return !slices.ContainsFunc(left, func(m store.Membership) bool {
		_, isUser := slices.BinarySearch(sorted, m.Member)
		// An entry may be spelt like a document's path, or like a constituent's ID.
		return !isUser || strings.Contains(m.Member, "/users/") || slices.Contains(before.dependents(), Key{GroupID: m.Member})
	})
}

// Verb returns "created", "changed" or "deleted".
func Verb(before, after *Document) string {
	switch {
	case before == nil:
		return string(store.Created)
	case after == nil:
		return string(store.Deleted)
	}
	return string(store.Changed)
}

// Versions returns a document as it was just before a change, and as the change left it. Either may be nil. It checks no access.
func (r *Reader) Versions(change store.Change) (before, after *Document, err error) {
	if change.Kind != store.Created {
		before, err = r.version(change.Path, change.Previous)
	}
	if change.Kind != store.Deleted && err == nil {
		after, err = r.version(change.Path, change.Position)
	}
	return before, after, err
}

// DescribeAgain returns a logged change as it would be described today.
func (r *Reader) DescribeAgain(change store.Change) (store.Described, error) {
	before, after, err := r.Versions(change)
	if err != nil {
		return store.Described{Change: change}, err
	}
	account := r.describe(change.By, before, after)
	for i, id := range account.Users {
		account.Users[i] = strings.Clone(id) // or it would keep the whole version in memory
	}
	change.SelfContained = account.SelfContained
	return store.Described{Change: change, Description: account.Description}, nil
}

// Receipt collects what an answer's headers say of a request, whichever operation serves it.
type Receipt struct {
	// Change is the ID of the last change that the request made as an administrator, or 0.
	Change int64
	// StaleFor is the time since the store last answered, if the request was served without it.
	StaleFor time.Duration
}

type receiptKey struct{}

// WithReceipt returns a context whose operations fill in a receipt. They must not run at the same time.
func WithReceipt(ctx context.Context, receipt *Receipt) context.Context {
	return context.WithValue(ctx, receiptKey{}, receipt)
}

// ReceiptOf returns a context's receipt, or one that nobody reads.
func ReceiptOf(ctx context.Context) *Receipt {
	if receipt, ok := ctx.Value(receiptKey{}).(*Receipt); ok {
		return receipt
	}
	return &Receipt{}
}

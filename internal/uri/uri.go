package uri

import "github.com/mcx-gms/gms/internal/uri/canonical"

// MaxBytes is the longest canonical form that Check accepts.
const MaxBytes = canonical.MaxBytes

// Canonical returns the form in which URIs that name the same user or group are equal.
func Canonical(s string) string { return canonical.Of(s) }

// Check says why s cannot be the ID of a user or a group.
func Check(s string) error { return canonical.Check(s) }

// Domain returns the host of a canonical SIP URI, or "" for another kind.
func Domain(id string) string { return canonical.Domain(id) }

// User returns the user part of a canonical SIP URI, or "".
func User(id string) string { return canonical.User(id) }

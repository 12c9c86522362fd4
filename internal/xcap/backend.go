package xcap

import (
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Usage is what XCAP needs to know of an application usage (RFC 4825 §5).
type Usage struct {
	AUID      string
	MediaType string
	// Namespace is that of a selector's unprefixed elements.
	Namespace string
	// Prefixes are bound in selectors unless the query binds them otherwise.
	Prefixes map[string]string
	// Schema lets a selector find an element under its non-standard names. It may be nil.
	Schema   *schema.Schema
	ReadOnly bool
	// HasStandIns says that the backend may answer a read that has no credentials with a Version.StandIn.
	HasStandIns bool
	// PostType is the media type of a POST, or "" if the usage takes none.
	PostType string
}

// Caller is who asks, and the XCAP root under which it knows the server.
type Caller struct {
	auth.Identity
	Root string
}

// Version is a document as one reader sees it. The ETag has no quotes.
type Version struct {
	Doc  *xmldoc.Document
	ETag string
	// StandIn says that the reader gets another document once it has logged in, so this version must not be cached.
	StandIn bool
	// HoldsSecret says that the version has a password or a key, so it must not be compressed.
	HoldsSecret bool
}

// Edit turns the current version, which is nil if there is none, into the next
// document. It runs while no other write can.
type Edit func(current *Version) (*xmldoc.Document, error)

// Written is the outcome of a write.
type Written struct {
	ETag     string
	Warnings []string
}

// Reply is the answer to a POST.
type Reply struct {
	Written
	MediaType, Body string
}

// Backend authorizes, validates and stores.
type Backend interface {
	// Usage returns a usage, if the credentials open it.
	Usage(who auth.Identity, auid string) (*Usage, error)
	Read(ctx context.Context, caller Caller, ref Ref) (Version, error)
	Write(ctx context.Context, caller Caller, ref Ref, edit Edit) (Written, error)
	Delete(ctx context.Context, caller Caller, ref Ref, conditions Preconditions) error
	Post(ctx context.Context, caller Caller, ref Ref, body *xmldoc.Document, conditions Preconditions) (Reply, error)
}

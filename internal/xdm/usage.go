package xdm

import (
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Usage is a kind of document (RFC 4825 §5), with the hooks that decide about it. Its documents are either
// generated or stored. A stored usage needs View, MayWrite and Home; the other hooks are optional.
// Where an address has no document, a hook is given nil.
type Usage struct {
	xcap.Usage
	// Scope is what credentials need to open the usage. Public lets anyone read, and leaves the scope to MayWrite.
	Scope  auth.Scopes
	Public bool

	// Generate writes the document at an address.
	Generate func(r *Reader, caller xcap.Caller, ref xcap.Ref) (string, error)
	// Screen is asked about every caller with credentials, whatever usage it asks for, and may refuse it everything.
	Screen func(r *Reader, who auth.Identity) error

	Addresses
	Reading
	Writing
	Following
}

// Addresses are the hooks that say where documents are.
type Addresses struct {
	// Locate returns the key for an address, and false if the usage has no such address. The default is InUserTree.
	Locate func(ref xcap.Ref) (Key, bool)
	// Alias is asked about an address that holds no document. It returns the address that the user means, or else the same address.
	Alias func(r *Reader, who auth.Identity, ref xcap.Ref) (xcap.Ref, error)
	// Home returns the address for an owner's document that came in a file of some name.
	// The name has no folder, and may be "".
	Home func(owner, file string, doc *xmldoc.Document) xcap.Ref
}

// Reading are the hooks that say who sees what.
type Reading struct {
	// Understand gives a valid document its Meaning, and reports the constraints that it breaks.
	Understand func(d *Document, report *schema.Report)
	// Fallback returns the document that is read at an address which holds none, or nil.
	Fallback func(r *Reader, who auth.Identity, ref xcap.Ref) (*Document, error)
	// View returns what a user may read of a document. It is the one check of who sees what.
	View func(r *Reader, who auth.Identity, ref xcap.Ref, d *Document) (xcap.Version, error)
	// Reduced returns the view of a reader who may not see all, without asking whether it may see that.
	Reduced func(who auth.Identity, d *Document) (xcap.Version, error)
}

// Writing are the hooks that judge and carry out changes.
type Writing struct {
	// MayWrite refuses a user who may not change or create a document.
	MayWrite func(who auth.Identity, ref xcap.Ref, d *Document) error
	// Revise is a quick way to validate and understand the next version of a document that
	// drew no warning. If it returns false, the whole document is validated.
	Revise func(before, after *Document) bool
	// Admit checks what depends on the previous version or on other documents.
	Admit func(t *Transaction, before, after *Document, report *schema.Report) error
	// Remove deletes a document, if the transaction's user may. The default asks MayWrite.
	Remove func(t *Transaction, ref xcap.Ref, d *Document, conditions xcap.Preconditions) error
	// Post returns the operation that the body of a POST asks for.
	Post func(caller xcap.Caller, body *xmldoc.Document, conditions xcap.Preconditions) (Operation, error)
	// Restore writes an old version again. The default writes its bytes as they were.
	Restore func(t *Transaction, at Target, old, current *Document) error
	// Summarize describes a change. The default names the children of the root that differ.
	Summarize func(before, after *Document) Summary
	// Describe words a change for the server's log. Either version may be nil. The default names the document and the kind of change.
	Describe func(r *Reader, by string, before, after *Document) Description
	// ChangedNames is a faster form of calling Names on both versions. It may leave out names that both have.
	ChangedNames func(before, after *Document) (was, is []string)
}

// Operation is what a POST does. It has either a Query or a Change.
type Operation struct {
	Query  func(r *Reader, at Target) (xcap.Reply, error)
	Change func(t *Transaction, at Target) (xcap.Reply, error)
}

// Following are the hooks for subscriptions and watches.
type Following struct {
	// MayReadTree reports whether a user may read whatever a tree comes to hold. The default is ReadsTree.
	MayReadTree func(who auth.Identity, xui string) bool
	// IsFolder reports whether an address with no name can hold documents. By default only a user's tree can.
	IsFolder func(ref xcap.Ref) bool
	// CompleteFolder adds to a folder's stored documents the addresses that answer although they hold none.
	CompleteFolder func(r *Reader, folder xcap.Ref, stored []xcap.Ref) ([]xcap.Ref, error)
	// ReadAcrossTrees says that a user with no role may read documents in the trees of others.
	ReadAcrossTrees bool
	// NamedBy lists the AUIDs of the documents that may name one of these, in the same tree, and so depend on it.
	NamedBy []string
	// Dependents returns the other documents whose views or decisions depend on this one.
	Dependents func(d *Document) []Key
	// NextBoundary returns when a view of the document, or a decision, may next change by time alone; zero if never.
	NextBoundary func(d *Document, now time.Time) time.Time
	// Consequences is asked about a change to any usage. It returns a watcher's events for what is derived, and so is in no log.
	// Unless the watcher reads all, a change to a group that its user is not in may be left out.
	Consequences func(a Aftermath) ([]Event, error)
	// AddressFor returns the address by which a user knows a document. The default is its own.
	AddressFor func(who auth.Identity, d *Document) xcap.Ref
}

func (u *Usage) isStored() bool { return u.Generate == nil }

func (u *Usage) locate(ref xcap.Ref) (Key, bool) {
	if u.Locate != nil {
		return u.Locate(ref)
	}
	return InUserTree(ref)
}

func (u *Usage) alias(r *Reader, who auth.Identity, ref xcap.Ref) (xcap.Ref, error) {
	if u.Alias != nil {
		return u.Alias(r, who, ref)
	}
	return ref, nil
}

func (u *Usage) mayReadTree(who auth.Identity, xui string) bool {
	if u.MayReadTree != nil {
		return u.MayReadTree(who, xui)
	}
	return ReadsTree(who, xui)
}

// InUserTree locates a document that stands directly in a user's tree.
func InUserTree(ref xcap.Ref) (Key, bool) {
	return Key{Path: ref.Path()}, ref.XUI != "" && ref.Folder == "" && xcap.IsSegment(ref.Name)
}

// OwnsTree reports whether a user has the rights of a tree's owner.
func OwnsTree(who auth.Identity, xui string) bool { return who.Is(xui) || who.Has(auth.Admin) }

// ReadsTree reports whether a user may read all that is in a tree.
func ReadsTree(who auth.Identity, xui string) bool { return OwnsTree(who, xui) || who.Has(auth.Server) }

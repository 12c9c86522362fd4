package xdm

import (
	"cmp"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Target is an address that a user's credentials open.
type Target struct {
	*Usage
	// Ref has a canonical XUI.
	Ref xcap.Ref
}

// MaxPathBytes lets two paths share an index entry, which PostgreSQL bounds at about 2,700 bytes.
const MaxPathBytes = 1280

func (s *Server) findUsage(auid string) (*Usage, error) {
	for _, u := range s.usages {
		if u.AUID == auid {
			return u, nil
		}
	}
	return nil, refusal.NotFound.New("there is no usage %.200q; xcap-caps/global/index lists them", auid)
}

// openUsage returns a usage, if the user's credentials open it. A user with none hears that even if there is no such usage.
func (s *Server) openUsage(who auth.Identity, auid string) (*Usage, error) {
	u, unknown := s.findUsage(auid)
	if unknown != nil {
		return nil, cmp.Or(who.Require(0), unknown)
	}
	if u.Public || u.HasStandIns && who.Name() == "" {
		return u, nil
	}
	if err := who.Require(u.Scope); err != nil {
		return nil, err
	}
	return u, nil
}

// Usage returns a usage, if the user's credentials open it.
func (s *Server) Usage(who auth.Identity, auid string) (*xcap.Usage, error) {
	u, err := s.openUsage(who, auid)
	if err != nil {
		return nil, err
	}
	return &u.Usage, nil
}

// UsageOf returns the stored usage that a document's root element belongs to, or nil.
func (s *Server) UsageOf(doc *xmldoc.Document) *Usage {
	for _, u := range s.usages {
		if u.isStored() && u.Schema.Root(doc).Known() {
			return u
		}
	}
	return nil
}

// Target returns the target at an address, if the user's credentials open its usage.
func (s *Server) Target(who auth.Identity, ref xcap.Ref) (Target, error) {
	u, err := s.openUsage(who, ref.AUID)
	if err != nil {
		return Target{}, err
	}
	if ref.XUI != "" {
		ref.XUI = uri.Canonical(ref.XUI)
		if !xcap.IsSegment(ref.XUI) {
			return Target{}, refusal.BadRequest.New("%q cannot be an XUI", ref.XUI)
		}
	}
	// Escaping at most triples an address, so a short one need not be written out to be measured.
	mayBeTooLong := len(ref.XUI)+len(ref.Folder)+len(ref.Name) > MaxPathBytes/4
	if mayBeTooLong && len(ref.Path()) > MaxPathBytes {
		return Target{}, refusal.AddressTooLong.New("the document's address is over the limit of %d bytes", MaxPathBytes)
	}
	return Target{u, ref}, nil
}

// WritableTarget is Target for an address at which a document can be stored.
func (s *Server) WritableTarget(who auth.Identity, ref xcap.Ref) (Target, error) {
	at, err := s.Target(who, ref)
	if err == nil && !at.isStored() {
		err = refusal.MethodNotAllowed.New("the server writes the documents of %s itself", at.AUID)
	}
	return at, err
}

// RefOf parses a stored path.
func RefOf(path string) xcap.Ref {
	address, _ := xcap.ParseAddress(path) // it was made from a Ref
	return address.Ref
}

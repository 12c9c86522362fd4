package xdm

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Key names a stored document by either its path or its canonical group ID.
type Key = store.Key

// Document is one version, with what its usage derives from it. It never changes once it is shared.
type Document struct {
	replica.Document
	Ref xcap.Ref
	XML *xmldoc.Document
	// Meaning is set by the usage's Understand, as are the GroupID, Label and Services of a group.
	Meaning Meaning

	usage *Usage
	// drewNoWarning says that this process validated the document, and found nothing at all.
	drewNoWarning bool
}

// Meaning is what a usage reads from a document.
type Meaning interface {
	// Names returns the IDs and paths that the document names, by which the store's index finds it.
	Names() []string
	// NamesAny reports whether Names holds any of some names.
	NamesAny(names []string) bool
}

func newDocument(at Target, xml *xmldoc.Document) *Document {
	d := &Document{Ref: at.Ref, XML: xml, usage: at.Usage}
	d.Entry = store.Entry{Path: at.Ref.Path(), XUI: at.Ref.XUI, Size: len(xml.String())}
	d.Body, d.Content = xml.String(), d
	return d
}

// open reads a row of the store. It is not validated again, so a stricter release or flag still opens it.
func (s *Server) open(row store.Document) (*replica.Document, error) {
	address, addressErr := xcap.ParseAddress(row.Path)
	u, usageErr := s.findUsage(address.AUID)
	xml, xmlErr := xmldoc.Parse(row.Body, xmldoc.Limits{})
	if err := errors.Join(addressErr, usageErr, xmlErr); err != nil {
		// Not wrapped: these refusals are not about the request.
		return nil, fmt.Errorf("the stored document %s is damaged: %s", row.Path, err.Error())
	}
	d := newDocument(Target{u, address.Ref}, xml)
	d.Entry = row.Entry
	d.XUI = address.XUI
	d.understand(&schema.Report{})
	return &d.Document, nil
}

func (d *Document) understand(report *schema.Report) {
	if d.usage.Understand != nil {
		d.usage.Understand(d, report)
	}
}

// DocumentOf returns the document that a replica holds, or nil.
func DocumentOf(held *replica.Document) *Document {
	if held == nil {
		return nil
	}
	return held.Content.(*Document) // the replica holds only what open and newDocument made
}

// held is the reverse of DocumentOf.
func (d *Document) held() *replica.Document {
	if d == nil {
		return nil
	}
	return &d.Document
}

// Footprint estimates the bytes of memory that the document holds.
func (d *Document) Footprint() int {
	const fixed = 2048
	// What is derived takes up to half as much again as the text and its index.
	return fixed + d.XML.Footprint()*3/2
}

// NamesAny reports whether the document's Meaning names any of some IDs and paths.
func (d *Document) NamesAny(names []string) bool {
	return d.Meaning != nil && d.Meaning.NamesAny(names)
}

// Text returns the document's bytes; "" for a nil one.
func (d *Document) Text() string {
	if d == nil {
		return ""
	}
	return d.Body
}

// Version returns the whole document, or nil for a nil one.
func (d *Document) Version() *xcap.Version {
	if d == nil {
		return nil
	}
	return &xcap.Version{Doc: d.XML, ETag: d.ETag()}
}

// WholeView is the view of a user who may read all of the document at an address.
func WholeView(ref xcap.Ref, d *Document) (xcap.Version, error) {
	if d == nil {
		return xcap.Version{}, xcap.NoDocument(ref)
	}
	return *d.Version(), nil
}

// ReducedTo returns a view of the document. One that hides nothing has the document's own ETag.
func (d *Document) ReducedTo(view *xmldoc.Document, err error) (xcap.Version, error) {
	if view == d.XML {
		return *d.Version(), nil
	}
	return Derived(view, err)
}

// Derived gives a document that is not stored an ETag that changes just when its bytes do.
func Derived(doc *xmldoc.Document, err error) (xcap.Version, error) {
	if err != nil {
		return xcap.Version{}, err
	}
	hash := sha256.New()
	_, _ = io.WriteString(hash, doc.String()) // a hash never fails
	return xcap.Version{Doc: doc, ETag: hex.EncodeToString(hash.Sum(nil)[:12])}, nil
}

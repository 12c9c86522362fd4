package xdm

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// key finds a document by one of its path and its canonical group ID.
type key struct{ path, group string }

func (k key) stored() store.Key { return store.Key{Path: k.path, GroupID: k.group} }

// document is one version, with what its usage derives from it. It never changes once shared.
type document struct {
	store.Entry
	ref xcap.Ref
	xml *xmldoc.Document

	group *groupdoc.Group
	lists reslist.Lists
	// withoutSecrets is the reduced view of a configuration document.
	withoutSecrets func() (xcap.Version, error)
	// references holds each address of a list or an entry that it names.
	references map[string]reference
	// flawless says that this process validated it, and found not even a warning.
	flawless bool
}

func newDocument(ref xcap.Ref, xml *xmldoc.Document) *document {
	return &document{Entry: store.Entry{Path: ref.Path(), XUI: ref.XUI, Size: len(xml.String())}, ref: ref, xml: xml}
}

// load reads a document from the store, or nil if there is none. It is not
// validated again, so a stricter release or flag still opens it.
func load(ctx context.Context, st *store.Store, k key) (*document, error) {
	read, name := st.Document, k.path
	if k.group != "" {
		read, name = st.Group, k.group
	}
	stored, err := read(ctx, name)
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, store.Unavailable(err)
	}
	return open(stored)
}

func open(stored store.Document) (*document, error) {
	address, addressErr := xcap.ParseAddress(stored.Path)
	u, usageErr := usageOf(address.AUID)
	xml, xmlErr := xmldoc.Parse(stored.Body, xmldoc.Limits{})
	if err := errors.Join(addressErr, usageErr, xmlErr); err != nil {
		// Not wrapped: these refusals are not about the request.
		return nil, fmt.Errorf("the stored document %s is damaged: %s", stored.Path, err.Error())
	}
	d := &document{Entry: stored.Entry, ref: address.Ref, xml: xml}
	d.XUI = address.XUI
	u.stored.understand(d, &schema.Report{})
	return d, nil
}

// version returns the whole document, or nil for a nil one.
func (d *document) version() *xcap.Version {
	if d == nil {
		return nil
	}
	return &xcap.Version{Doc: d.xml, ETag: d.ETag()}
}

func (d *document) text() string {
	if d == nil {
		return ""
	}
	return d.xml.String()
}

// footprint estimates the bytes of memory that the document holds.
func (d *document) footprint() uint32 {
	const fixed = 2048
	// What is derived takes up to half as much again as the text and its index.
	return uint32(min(fixed+d.xml.Footprint()*3/2, math.MaxInt32))
}

package xdm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// source finds documents: the cache does, and so does a batch of writes.
type source interface {
	// find returns nil if there is no such document.
	find(ctx context.Context, k key) (*document, error)
}

// reading is one request's look at the documents.
type reading struct {
	*Server
	ctx    context.Context
	source source
	now    time.Time
	// depends, if set, collects what the reading rests on.
	depends *Dependencies
}

// maxWaitingReads bounds the reads at the barrier, and the documents being fetched.
const maxWaitingReads = 8192

func tooManyReads() error {
	return refusal.Unavailable.New("the server has its limit of %d reads waiting; try again", maxWaitingReads)
}

// beginReading comes before authorization, 304 and 404, so that a removed
// member is out on every replica at once.
func (s *Server) beginReading(ctx context.Context) (*reading, error) {
	defer s.waiting.Add(-1)
	if s.waiting.Add(1) > maxWaitingReads {
		return nil, tooManyReads()
	}
	if err := s.barrier.wait(ctx); err != nil {
		return nil, err
	}
	return &reading{Server: s, ctx: ctx, source: s.cache, now: s.config.Now()}, nil
}

func (r *reading) find(k key) (*document, error) {
	r.depends.on(cmp.Or(k.group, k.path))
	return r.source.find(r.ctx, k)
}

// at returns the stored document at a target, or nil.
func (r *reading) at(t target) (*document, error) {
	if k, ok := t.stored.locate(t.ref); ok {
		return r.find(k)
	}
	return nil, nil
}

// resolve returns the target that a user means, and the document there or nil.
func (r *reading) resolve(who auth.Identity, t target) (target, *document, error) {
	d, err := r.at(t)
	if d != nil || err != nil {
		return t, d, err
	}
	alias, err := t.stored.alias(r, who, t.ref)
	if alias == t.ref || err != nil {
		return t, nil, err
	}
	t.ref = alias
	d, err = r.at(t)
	return t, d, err
}

// Read returns the caller's view of a document.
func (s *Server) Read(ctx context.Context, caller xcap.Caller, ref xcap.Ref) (xcap.Version, error) {
	t, err := targetOf(caller.Identity, ref)
	if err != nil {
		return xcap.Version{}, err
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return xcap.Version{}, err
	}
	view, _, err := r.read(caller, t)
	return view, err
}

// read returns a caller's view, and the stored document behind it.
func (r *reading) read(caller xcap.Caller, t target) (xcap.Version, *document, error) {
	if t.generated != nil {
		text, err := t.generated.generate(r, caller, t.ref)
		if err != nil {
			return xcap.Version{}, nil, err
		}
		view, err := derived(xmldoc.Parse(text, xmldoc.Limits{}))
		return view, nil, err
	}
	t, d, err := r.resolve(caller.Identity, t)
	if k, hasFallback := t.stored.fallback(t.ref); hasFallback && d == nil && err == nil {
		d, err = r.find(k)
	}
	if err != nil {
		return xcap.Version{}, nil, err
	}
	view, err := t.stored.view(r, caller.Identity, t.ref, d)
	return view, d, err
}

// derived gives a document that is not stored an ETag that changes just when its bytes do.
func derived(doc *xmldoc.Document, err error) (xcap.Version, error) {
	if err != nil {
		return xcap.Version{}, err
	}
	hash := sha256.New()
	_, _ = io.WriteString(hash, doc.String()) // a hash never fails
	return xcap.Version{Doc: doc, ETag: hex.EncodeToString(hash.Sum(nil)[:12])}, nil
}

// reducedTo returns a view of the document. One that hides nothing has the document's own ETag.
func (d *document) reducedTo(view *xmldoc.Document, err error) (xcap.Version, error) {
	if view == d.xml {
		return *d.version(), nil
	}
	return derived(view, err)
}

// whole is the view of one who may read all of a document.
func whole(ref xcap.Ref, d *document) (xcap.Version, error) {
	if d == nil {
		return xcap.Version{}, xcap.NoDocument(ref)
	}
	return *d.version(), nil
}

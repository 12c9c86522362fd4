package xdm

import (
	"cmp"
	"context"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Reader is one request's look at the documents: as they are now, as they were, or within a transaction.
type Reader struct {
	// Now is the time at which rules are judged.
	Now time.Time

	server *Server
	ctx    context.Context
	source replica.Source
	// depends, if set, collects what the reading rests on.
	depends *Dependencies
}

// BeginReading comes before authorization, 304 and 404, so that a removed member is out on every replica at once.
// It refuses a caller whom a usage screens out.
func (s *Server) BeginReading(ctx context.Context, who auth.Identity) (*Reader, error) {
	source, staleFor, err := s.replica.Current(ctx)
	if err != nil {
		return nil, err
	}
	if staleFor > 0 {
		ReceiptOf(ctx).StaleFor = staleFor
	}
	r := s.newReader(ctx, source, s.config.Now())
	return r, r.screen(who)
}

// Screen refuses a caller as BeginReading does, for a request that reads no document.
func (s *Server) Screen(ctx context.Context, who auth.Identity) error {
	_, err := s.BeginReading(ctx, who)
	return err
}

func (r *Reader) screen(who auth.Identity) error {
	if who.Name() == "" || who.Internal {
		return nil
	}
	for _, u := range r.server.usages {
		if u.Screen == nil {
			continue
		}
		if err := u.Screen(r, who); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) newReader(ctx context.Context, source replica.Source, now time.Time) *Reader {
	return &Reader{server: s, ctx: ctx, source: source, Now: now}
}

// Read returns the caller's view of a document.
func (s *Server) Read(ctx context.Context, caller xcap.Caller, ref xcap.Ref) (xcap.Version, error) {
	at, err := s.Target(caller.Identity, ref)
	if err != nil {
		return xcap.Version{}, err
	}
	r, err := s.BeginReading(ctx, caller.Identity)
	if err != nil {
		return xcap.Version{}, err
	}
	view, _, err := r.Read(caller, at)
	return view, err
}

// Context returns the request's.
func (r *Reader) Context() context.Context { return r.ctx }

// Find returns a stored document, or nil. It checks no access.
func (r *Reader) Find(k Key) (*Document, error) {
	r.depends.on(cmp.Or(k.GroupID, k.Path))
	held, err := r.source.Find(r.ctx, k)
	return DocumentOf(held), err
}

// ListFolder returns the addresses of up to limit documents below a folder. It checks no access.
func (r *Reader) ListFolder(folder string, limit int) ([]xcap.Ref, error) {
	r.depends.on(folder)
	paths, err := r.source.ListPaths(r.ctx, folder, limit)
	refs := make([]xcap.Ref, len(paths))
	for i, path := range paths {
		refs[i] = RefOf(path)
	}
	return refs, err
}

// ListHolders returns, in order, the group IDs and paths of all the documents that name any of
// some IDs, directly or through others. It may return more, so the documents themselves decide.
func (r *Reader) ListHolders(ids []string) ([]string, error) {
	holders, err := r.source.ListHolders(r.ctx, ids)
	r.depends.onHoldersOf(ids, holders)
	return holders, err
}

// At returns the stored document at a target, or nil.
func (r *Reader) At(at Target) (*Document, error) {
	if k, ok := at.locate(at.Ref); ok {
		return r.Find(k)
	}
	return nil, nil
}

// Resolve returns the target that a user means, and the stored document there or nil.
func (r *Reader) Resolve(who auth.Identity, at Target) (Target, *Document, error) {
	d, err := r.At(at)
	if d != nil || err != nil {
		return at, d, err
	}
	alias, err := at.alias(r, who, at.Ref)
	if alias == at.Ref || err != nil {
		return at, nil, err
	}
	at.Ref = alias
	d, err = r.At(at)
	return at, d, err
}

// Read returns a caller's view, and the stored document behind it; nil for one that is generated.
func (r *Reader) Read(caller xcap.Caller, at Target) (xcap.Version, *Document, error) {
	if !at.isStored() {
		text, err := at.Generate(r, caller, at.Ref)
		if err != nil {
			return xcap.Version{}, nil, err
		}
		view, err := Derived(xmldoc.Parse(text, xmldoc.Limits{}))
		return view, nil, err
	}
	at, d, err := r.Resolve(caller.Identity, at)
	if d == nil && err == nil && at.Fallback != nil {
		d, err = at.Fallback(r, caller.Identity, at.Ref)
	}
	if err != nil {
		return xcap.Version{}, nil, err
	}
	view, err := at.View(r, caller.Identity, at.Ref, d)
	return view, d, err
}

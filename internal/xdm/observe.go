package xdm

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Dependencies are all that could change what a user was shown.
type Dependencies struct {
	// Topics are those of Feed.Next. They may repeat.
	Topics []string
	// Until is when a rule's validity next starts or ends; zero if never.
	Until time.Time
}

func (d *Dependencies) on(topic string) {
	if d != nil {
		d.Topics = append(d.Topics, topic)
	}
}

func treeTopic(xui string) string { return "tree of " + xui }

// appendTopics adds a change's path, its group ID, its tree and the folders above it.
func appendTopics(topics []string, change store.Change) []string {
	topics = append(topics, change.Path, change.GroupID, treeTopic(refOf(change.Path).XUI))
	for i, c := range change.Path {
		if c == '/' {
			topics = append(topics, change.Path[:i+1])
		}
	}
	return topics
}

// refOf parses a stored path.
func refOf(path string) xcap.Ref {
	address, _ := xcap.ParseAddress(path) // it was made from a Ref
	return address.Ref
}

// Observer looks at documents for many subscribers in turn, and shares the work between them.
type Observer struct {
	*reading
	stretches map[[2]store.Position]stretch
}

// stretch is what lies between a version that a user was shown and the present one.
type stretch struct {
	first *document // nil if it cannot be had
	later []datedVersion
	// complete is false, and later empty, if the later versions are too many or cannot be had.
	complete bool
}

// datedVersion is a past version, and when it was made.
type datedVersion struct {
	*document
	made time.Time
}

// Observe returns an observer that sees nothing older than the call. It is for one goroutine.
func (s *Server) Observe(ctx context.Context) (*Observer, error) {
	r, err := s.beginReading(ctx)
	return &Observer{reading: r, stretches: map[[2]store.Position]stretch{}}, err
}

// Mark is enough to find again a view that a user was shown.
type Mark struct {
	ETag string `json:"etag"`
	// Path is "" for a generated document.
	Path     string `json:"path,omitempty"`
	Revision int64  `json:"revision,omitempty"`
	Nonce    string `json:"nonce,omitempty"`
}

// Observed is a user's view of a document.
type Observed struct {
	xcap.Version
	ref      xcap.Ref
	document *document // nil if generated
}

// Path returns the address at which the view was read. A default has another in its Mark.
func (o Observed) Path() string { return o.ref.Path() }

// Mark returns the view's mark.
func (o Observed) Mark() Mark {
	if d := o.document; d != nil {
		return Mark{o.ETag, d.Path, d.Revision, d.Nonce}
	}
	return Mark{ETag: o.ETag}
}

// Look returns a user's views of the document at an address, or of up to limit
// in a folder. There are none, and no error, where the user could read one that
// does not exist yet. It adds to depends even when it refuses.
func (o *Observer) Look(caller xcap.Caller, ref xcap.Ref, limit int, depends *Dependencies) ([]Observed, error) {
	at, err := targetOf(caller.Identity, ref)
	if err != nil {
		return nil, err
	}
	o.depends = depends
	defer func() { o.depends = nil }()
	if ref.Name == "" {
		return o.lookInFolder(caller.Identity, at, limit)
	}
	view, d, err := o.read(caller, at)
	if err == nil {
		return []Observed{{view, at.ref, d}}, nil
	}
	if !errors.Is(err, refusal.NotFound) || at.stored == nil {
		return nil, err
	}
	meant, aliasErr := at.stored.alias(o.reading, caller.Identity, at.ref)
	if aliasErr != nil || at.stored.awaits(caller.Identity, meant) {
		return nil, aliasErr
	}
	return nil, err
}

// Trail returns a user's views from one that it was shown to the present one,
// with each between them if asked. It is nil if they cannot be had: one who asks
// for each step must not be given their sum (RFC 5875 §4.7).
func (o *Observer) Trail(who auth.Identity, from Mark, to Observed, each bool) []xcap.Version {
	if from.Path == "" || to.document == nil {
		return nil
	}
	past := o.stretchBetween(from, to.document)
	if past.first == nil || each && !past.complete {
		return nil
	}
	u, _ := usageOf(to.ref.AUID) // it was looked at
	first := *past.first.version()
	if first.ETag != from.ETag {
		var err error
		if first, err = u.stored.reduced(who, past.first); err != nil || first.ETag != from.ETag {
			return nil
		}
	}
	trail := []xcap.Version{first}
	seesAllNow := to.Doc == to.document.xml
	for _, d := range past.later {
		if !each {
			break
		}
		// A step needs the right both then and now: lists, constituents and validity have changed too.
		then := &reading{Server: o.Server, ctx: o.ctx, source: asOf{o.cache, d.Revision}, now: d.made}
		if view, err := u.stored.view(then, who, to.ref, d.document); err == nil && (seesAllNow || view.Doc != d.xml) {
			trail = append(trail, view)
		}
	}
	return slices.CompactFunc(append(trail, to.Version), func(a, b xcap.Version) bool { return a.ETag == b.ETag })
}

// stretchBetween reads the versions from a marked one up to, but without, the present one.
func (o *Observer) stretchBetween(from Mark, to *document) stretch {
	start := store.Position{Revision: from.Revision, Nonce: from.Nonce}
	span := [2]store.Position{start, to.Position}
	past, known := o.stretches[span]
	if !known {
		past = o.readStretch(from.Path, start, to)
		o.stretches[span] = past
	}
	return past
}

// readStretch returns no error, since a failure costs only the patch.
func (o *Observer) readStretch(path string, start store.Position, to *document) stretch {
	const mostSteps = 64
	first, err := o.cache.version(o.ctx, path, start)
	if err != nil {
		return stretch{}
	}
	edits, err := o.store.Edits(o.ctx, to.Path, start.Revision, to.Revision-1, mostSteps)
	if err != nil || len(edits) == mostSteps {
		return stretch{first: first}
	}
	var later []datedVersion
	for _, edit := range slices.Backward(edits) {
		if edit.Kind == store.Deleted || edit.GroupID != to.GroupID {
			continue
		}
		d, err := o.cache.version(o.ctx, to.Path, edit.Position)
		if err != nil {
			return stretch{first: first}
		}
		later = append(later, datedVersion{d, edit.At})
	}
	return stretch{first: first, later: later, complete: true}
}

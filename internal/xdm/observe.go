package xdm

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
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
	trails map[[2]store.Position][]datedVersion
}

// datedVersion is a past version, and when it was made.
type datedVersion struct {
	*document
	made time.Time
}

// Observe returns an observer that sees nothing older than the call. It is for one goroutine.
func (s *Server) Observe(ctx context.Context) (*Observer, error) {
	r, err := s.beginReading(ctx)
	return &Observer{reading: r, trails: map[[2]store.Position][]datedVersion{}}, err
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
	if errors.Is(err, refusal.NotFound) && at.stored != nil && at.stored.awaits(caller.Identity, at.ref) {
		return nil, nil
	}
	return nil, err
}

// mayFollowFolder reports whether a user could await a document in a folder.
func mayFollowFolder(who auth.Identity, folder target) bool {
	isIndexOfGroups := folder.usage == groupsUsage && folder.ref.XUI == ""
	if folder.stored == nil || isIndexOfGroups {
		return false
	}
	// A user's tree takes any name, and a global tree only its usage's own.
	return slices.ContainsFunc([]string{defaultName, configdoc.ServiceName}, func(name string) bool {
		document := folder.ref
		document.Name = name
		return folder.stored.awaits(who, document)
	})
}

func (o *Observer) lookInFolder(who auth.Identity, at target, limit int) ([]Observed, error) {
	if !mayFollowFolder(who, at) {
		return nil, refusal.Forbidden.New("%s may not follow the folder %s", who.Name(), at.ref.Path())
	}
	o.depends.on(at.ref.Path())
	entries, err := o.store.Below(o.ctx, at.ref.Path(), "", limit+1)
	if err != nil {
		return nil, store.Unavailable(err)
	}
	if len(entries) > limit {
		return nil, refusal.TooLarge.New("the folder %s takes the subscription over its limit of resources", at.ref.Path())
	}
	var refs []xcap.Ref
	for _, entry := range entries {
		refs = append(refs, refOf(entry.Path))
	}
	if len(refs) == 0 && configdoc.IsDevice(at.ref.XUI) {
		// A device names its document after itself, and is served the default there.
		refs = append(refs, xcap.Ref{AUID: at.ref.AUID, XUI: at.ref.XUI, Name: at.ref.XUI})
	}
	var found []Observed
	for _, ref := range refs {
		at.ref = ref
		view, d, err := o.read(xcap.Caller{Identity: who}, at)
		if err == nil {
			found = append(found, Observed{view, at.ref, d})
		} else if !isHidden(err) {
			return nil, err
		}
	}
	return found, nil
}

// Trail returns a user's views from one that it was shown to the present one,
// with each between them if asked. It is nil if the first cannot be had.
func (o *Observer) Trail(who auth.Identity, from Mark, to Observed, each bool) []xcap.Version {
	if from.Path == "" || to.document == nil {
		return nil
	}
	documents := o.versionsBetween(from, to.document)
	if len(documents) == 0 {
		return nil
	}
	u, _ := usageOf(to.ref.AUID) // it was looked at
	first := *documents[0].version()
	if first.ETag != from.ETag {
		var err error
		if first, err = u.stored.reduced(who, documents[0].document); err != nil || first.ETag != from.ETag {
			return nil
		}
	}
	trail := []xcap.Version{first}
	seesAllNow := to.Doc == to.document.xml
	for _, d := range documents[1:] {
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

// versionsBetween returns the marked version and, if they are few, those after it that precede another.
func (o *Observer) versionsBetween(from Mark, to *document) []datedVersion {
	const mostSteps = 64
	start := store.Position{Revision: from.Revision, Nonce: from.Nonce}
	span := [2]store.Position{start, to.Position}
	documents, known := o.trails[span]
	if known {
		return documents
	}
	// A failure here costs only the patch.
	if first, err := o.cache.version(o.ctx, from.Path, start); err == nil {
		documents = []datedVersion{{document: first}}
		edits, _ := o.store.Edits(o.ctx, to.Path, start.Revision, to.Revision-1, mostSteps+1)
		for _, edit := range slices.Backward(edits) {
			if len(edits) > mostSteps || edit.Kind == store.Deleted || edit.GroupID != to.GroupID {
				continue
			}
			if d, err := o.cache.version(o.ctx, to.Path, edit.Position); err == nil {
				documents = append(documents, datedVersion{d, edit.At})
			}
		}
	}
	o.trails[span] = documents
	return documents
}

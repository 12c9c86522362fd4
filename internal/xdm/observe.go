package xdm

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Dependencies are all that could change what a user was shown.
type Dependencies struct {
	// Topics are those of Feed.Next. They may repeat.
	Topics []string
	// Until is when a membership or a group next ends, or a rule's validity starts or ends; zero if never.
	Until time.Time
}

func (d *Dependencies) on(topic string) {
	if d != nil {
		d.Topics = append(d.Topics, topic)
	}
}

// DependsOnTime records that what is being read may change when next says, which is zero for never.
func (r *Reader) DependsOnTime(next func(now time.Time) time.Time) {
	if r.depends != nil {
		r.depends.Until = rules.Earlier(r.depends.Until, next(r.Now))
	}
}

// DependsOnNotes records that what is being read may change when a note is logged at a path.
func (r *Reader) DependsOnNotes(path string) { r.depends.on(path) }

// AnyHolderTopic is among the topics of whoever must hear when some document comes to name a user.
const AnyHolderTopic = "any holder"

func holderTopic(name string) string { return "holder of " + name }

// onHoldersOf depends on any document that comes to name one of some IDs, or one of their holders.
func (d *Dependencies) onHoldersOf(ids, holders []string) {
	if d == nil {
		return
	}
	d.on(AnyHolderTopic)
	for _, name := range slices.Concat(ids, holders) {
		d.on(holderTopic(name))
	}
}

func treeTopic(xui string) string { return "tree of " + xui }

// appendTopics adds a change's path, its group ID, its tree and the folders above it.
func appendTopics(topics []string, change store.Change) []string {
	topics = append(topics, change.Path, change.GroupID, treeTopic(RefOf(change.Path).XUI))
	for i, c := range change.Path {
		if c == '/' {
			topics = append(topics, change.Path[:i+1])
		}
	}
	return topics
}

// Feed follows the change log for a notifier.
type Feed struct {
	server *Server
	log    *replica.Feed
}

// Follow returns a feed that starts now.
func (s *Server) Follow() *Feed { return &Feed{s, s.replica.Follow()} }

// Moved returns a channel that is closed once Next has something to say.
func (f *Feed) Moved() <-chan struct{} { return f.log.Moved() }

// Next returns the topics that have changed since the last call. If all is set, the log cannot tell, and anything may have.
// The topics of holders cost a look at each changed document, so ask for them only if someone depends on AnyHolderTopic.
func (f *Feed) Next(ctx context.Context, withHolders bool) (topics []string, all bool, err error) {
	changes, all, err := f.log.Next(ctx)
	for _, change := range changes {
		topics = appendTopics(topics, change)
	}
	slices.Sort(topics)
	topics = slices.Compact(topics)
	if !withHolders {
		return topics, all, err
	}
	seen := map[string]bool{}
	for _, change := range changes {
		if seen[change.Path] {
			continue
		}
		seen[change.Path] = true
		held, findErr := f.server.replica.Known().Find(ctx, Key{Path: change.Path})
		if findErr != nil {
			return topics, true, err // the feed has moved, so these changes will not come again
		}
		for _, name := range DocumentOf(held).names() {
			topics = append(topics, holderTopic(name))
		}
	}
	return topics, all, err
}

// Observer looks at documents for many subscribers in turn, and shares the work between them.
type Observer struct {
	reader *Reader
	// stretches holds the versions between two positions.
	stretches map[[2]store.Position]stretch
}

// Observe returns an observer that sees nothing older than the call. It is for one goroutine.
func (s *Server) Observe(ctx context.Context) (*Observer, error) {
	r, err := s.BeginReading(ctx, auth.Identity{})
	return &Observer{reader: r, stretches: map[[2]store.Position]stretch{}}, err
}

// recording returns a reader that adds what it reads to depends.
func (r Reader) recording(depends *Dependencies) *Reader {
	r.depends = depends
	return &r
}

// Reader returns the observer's reader, which adds what it reads to depends.
func (o *Observer) Reader(depends *Dependencies) *Reader { return o.reader.recording(depends) }

// Screen refuses a subscriber as BeginReading does, and adds to depends what could come to refuse it.
func (o *Observer) Screen(who auth.Identity, depends *Dependencies) error {
	return o.reader.recording(depends).screen(who)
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
	document *Document // nil if generated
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
	r := o.reader.recording(depends)
	at, err := r.server.Target(caller.Identity, ref)
	if err != nil {
		return nil, err
	}
	if ref.Name == "" {
		return r.lookInFolder(caller.Identity, at, limit)
	}
	view, d, err := r.Read(caller, at)
	if err == nil {
		return []Observed{{view, at.Ref, d}}, nil
	}
	if !errors.Is(err, refusal.NotFound) || !at.isStored() {
		return nil, err
	}
	meant, aliasErr := at.alias(r, caller.Identity, at.Ref)
	if aliasErr != nil {
		return nil, aliasErr
	}
	if _, canExist := at.locate(meant); canExist && at.mayReadTree(caller.Identity, meant.XUI) {
		return nil, nil
	}
	return nil, err
}

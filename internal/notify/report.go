package notify

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/diff/xmlpatch"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// reporter works out what subscribers must be told. It caches patches and nodes, so that subscribers with
// the same view share the work.
type reporter struct {
	*Notifier
	observer *xdm.Observer
	patches  map[[2]string]string
	nodes    map[place]node
	// staleFor is how long the database had not answered when the observer began, or 0.
	staleFor time.Duration
}

func newReporter(n *Notifier, observer *xdm.Observer) *reporter {
	return &reporter{Notifier: n, observer: observer, patches: map[[2]string]string{}, nodes: map[place]node{}}
}

// report is the difference between what one subscriber was shown and what it may see now.
type report struct {
	diff
	shown   map[string]shown
	depends xdm.Dependencies
	// anyFollowed reports whether the subscriber may read, or await, at least one resource.
	anyFollowed bool
	// firstRefusal says why the first pending resource cannot be followed.
	firstRefusal          error
	followsKey, hasNewKey bool
	// wantedKeys are those for which preparedKeys has no fitting message.
	wantedKeys   []wantedKey
	preparedKeys map[string]keys.Delivery

	*reporter
	terms  terms
	before progress
	caller xcap.Caller
	// fullState makes the report name everything that exists, changed or not.
	fullState bool
	// looked caches each document's view, for a list that names several nodes of one document.
	looked map[xcap.Ref][]xdm.Observed
}

// report compares what a subscriber was shown with what it may read now. A resource that it may not read
// is no error: the error is a server failure, TooLarge, or a refusal of the subscriber itself.
func (rep *reporter) report(t terms, before progress, fullState bool, preparedKeys map[string]keys.Delivery) (*report, error) {
	root := rep.Root(rep.Endpoint.LocalHost(t.Dialog))
	r := &report{
		diff: diff{root: root}, shown: make(map[string]shown, len(before.Shown)),
		reporter: rep, terms: t, before: before, caller: xcap.Caller{Identity: t.Who, Root: root}, fullState: fullState, preparedKeys: preparedKeys,
	}
	if err := rep.observer.Screen(t.Who, &r.depends); err != nil {
		return nil, err
	}
	if len(t.Resources) > 1 {
		r.looked = map[xcap.Ref][]xdm.Observed{}
	}
	for _, resource := range t.Resources {
		err := r.look(resource)
		if err == nil {
			r.anyFollowed = true
			continue
		}
		refused := refusal.Of(err)
		if refused.Kind == refusal.TooLarge || refused.IsOurFault() {
			return nil, err
		}
		// It stays pending: r.depends holds what could make it readable (RFC 5875 §4.7).
		if r.firstRefusal == nil {
			r.firstRefusal = cannotFollow(resource, refused)
		}
	}
	if len(r.shown) > rep.MaxResources {
		return nil, refusal.TooLarge.New("the subscription is over the limit of %d resources", rep.MaxResources)
	}
	if r.attributeBytes > maxNodeBytes {
		return nil, refusal.TooLarge.New("the subscription's attributes are over the limit of %d bytes", maxNodeBytes)
	}
	r.addRemovals()
	return r, nil
}

// cannotFollow gives the same message for a forbidden and for an absent resource, so that it reveals
// nothing.
func cannotFollow(resource string, cause *refusal.Error) error {
	why := cause.Message
	if cause.Kind == refusal.Forbidden || cause.Kind == refusal.NotFound {
		why = "it does not exist, or the subscriber may not read it"
	}
	return refusal.Forbidden.New("%.150s is refused: %s", resource, why)
}

// belowRoot returns an entry's address below the XCAP root. Some subscribers
// write the root too, and some escape the whole entry, with its slashes.
func belowRoot(entry, root string) string {
	if !strings.Contains(entry, "/") {
		if unescaped, err := url.PathUnescape(entry); err == nil {
			entry = unescaped
		}
	}
	if below, found := strings.CutPrefix(entry, root+"/"); found {
		return below
	}
	// Only a leading scheme makes it absolute: a selector may hold a URL too.
	if first, _, _ := strings.Cut(entry, "/"); strings.HasSuffix(first, ":") {
		entry = xcap.OriginForm(entry)
	}
	return strings.TrimPrefix(strings.TrimPrefix(entry, xcap.RootPath), "/")
}

// treesAt recognises a folder that spans users' trees: "AUID/" or "AUID/users/". Neither is an XCAP
// address.
func treesAt(path string) (trees xdm.Trees, ok bool) {
	escaped, rest, isFolder := strings.Cut(path, "/")
	auid, err := url.PathUnescape(escaped)
	return xdm.Trees{AUID: auid, Global: rest == ""}, err == nil && isFolder && (rest == "" || rest == "users/")
}

// room is how many more documents the subscription may hold.
func (r *report) room() int { return max(0, r.MaxResources-len(r.shown)) }

func (r *report) lookInTrees(resource string, trees xdm.Trees) error {
	found, err := r.observer.LookInTrees(r.terms.Who, trees, r.room(), &r.depends)
	for _, observed := range found {
		r.addDocument(observed.Path(), resource, observed)
	}
	return err
}

func (r *report) look(resource string) error {
	path := belowRoot(resource, r.caller.Root)
	if trees, ok := treesAt(path); ok {
		return r.lookInTrees(resource, trees)
	}
	address, err := xcap.ParseAddress(path)
	if err != nil {
		// Unlike a document's absence, this is no secret.
		return refusal.BadRequest.New("%s", refusal.Of(err).Message)
	}
	if address.AUID == keys.AUID {
		return r.lookAtKey(resource, address)
	}
	usage, err := r.Documents.Usage(r.terms.Who, address.AUID)
	if err != nil {
		return err
	}
	selector, err := address.Selector(usage)
	if err != nil {
		return err
	}
	if selector != nil && selector.Kind == xcap.Namespaces {
		return refusal.BadRequest.New("namespace bindings cannot be subscribed to")
	}
	found, known := r.looked[address.Ref]
	if !known {
		if found, err = r.observer.Look(r.caller, address.Ref, r.room(), &r.depends); err != nil {
			return err
		}
		if r.looked != nil {
			r.looked[address.Ref] = found
		}
	}
	for _, observed := range found {
		switch {
		case selector != nil:
			err = r.addNode(resource, selector, observed.Version)
		case address.Name == "":
			r.addDocument(observed.Path(), resource, observed)
		default:
			r.addDocument(resource, "", observed)
		}
	}
	return err
}

func (r *report) addDocument(sel, folder string, now xdm.Observed) {
	if _, twice := r.shown[sel]; twice {
		return
	}
	r.shown[sel] = shown{Mark: now.Mark(), Resource: folder, Kind: documentTag}
	switch last, known := r.before.Shown[sel]; {
	case known && last.ETag != now.ETag && !r.before.mayBeBehind:
		r.changed(sel, last.ETag, now.ETag, r.steps(last.Mark, now))
	case !known || r.fullState:
		r.changed(sel, "", now.ETag, nil)
	}
}

// steps returns the patches from the view last shown to the present one, if they are wanted and worth sending.
func (r *report) steps(from xdm.Mark, to xdm.Observed) []step {
	// Many SIP stacks take no message over 64 KiB.
	const maxPatchBytes = 32 << 10
	// A new mode does not apply to the NOTIFY that answers its SUBSCRIBE (RFC 5875 §4.7).
	modeIsNew := r.fullState && r.before.ShownIn != "" && r.before.ShownIn != r.terms.Mode
	if r.terms.Mode == noPatching || modeIsNew {
		return nil
	}
	trail := r.observer.Trail(r.terms.Who, from, to, r.terms.Mode == xcapPatching)
	var steps []step
	for i := 1; i < len(trail); i++ {
		s := step{from: trail[i-1].ETag, to: trail[i].ETag, operations: r.patch(trail[i-1], trail[i])}
		if s.operations == "" || r.patchBytes+len(s.operations) > maxPatchBytes {
			return nil
		}
		r.patchBytes += len(s.operations)
		steps = append(steps, s)
	}
	return steps
}

// patch returns the operations that turn one view into another, or "" if no patch can express the change.
func (rep *reporter) patch(before, after xcap.Version) string {
	between := [2]string{before.ETag, after.ETag}
	patch, known := rep.patches[between]
	if !known {
		if operations, ok := xmlpatch.Diff(before.Doc, after.Doc); ok {
			patch = cmp.Or(operations, "<body-not-changed/>")
		}
		rep.patches[between] = patch
	}
	return patch
}

func (r *report) addNode(sel string, selector *xcap.Selector, view xcap.Version) error {
	n, err := r.node(selector, view)
	if errors.Is(err, refusal.NotFound) {
		return nil
	}
	now := shown{Mark: xdm.Mark{ETag: n.digest}, Kind: n.kind}
	r.shown[sel] = now
	if r.fullState || r.before.Shown[sel] != now {
		r.exists(n.kind, sel, n.content)
	}
	return err
}

// node is an element or an attribute, as content that means the same inside an xcap-diff document.
type node struct{ kind, content, digest string }

// place is where a node starts in a view.
type place struct {
	etag   string
	offset int
}

func (rep *reporter) node(selector *xcap.Selector, view xcap.Version) (node, error) {
	element, err := selector.Element(view.Doc)
	if err != nil {
		return node{}, err
	}
	at, kind, content := place{view.ETag, element.Start()}, elementTag, element.Standalone
	if selector.Kind == xcap.Attribute {
		a, err := selector.AttributeOf(element)
		if err != nil {
			return node{}, err
		}
		at.offset, kind, content = a.Start, attributeTag, func() string { return xmldoc.Escape(a.Value) }
	}
	n, known := rep.nodes[at]
	if !known {
		n = node{kind: kind, content: content()}
		digest := sha256.Sum256([]byte(n.content))
		n.digest = base64.RawURLEncoding.EncodeToString(digest[:12])
		rep.nodes[at] = n
	}
	return n, nil
}

// addRemovals reports what is gone or hidden, but not what the subscriber took off its list.
func (r *report) addRemovals() {
	known := r.before.Shown
	if len(r.before.Announced) > 0 {
		known = maps.Clone(r.before.Announced)
		maps.Copy(known, r.before.Shown)
	}
	var listed map[string]bool
	for _, sel := range slices.Sorted(maps.Keys(known)) {
		if _, still := r.shown[sel]; still {
			continue
		}
		if listed == nil {
			listed = map[string]bool{}
			for _, resource := range r.terms.Resources {
				listed[resource] = true
			}
		}
		if last := known[sel]; listed[cmp.Or(last.Resource, sel)] {
			r.removed(last.Kind, sel, last.ETag)
		}
	}
}

package notify

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// longestExpires is also the default (RFC 5875 §4.5).
const longestExpires = time.Hour

// sipRefusal is an answer that only SIP has.
type sipRefusal struct {
	status  int
	why     string
	headers []sipevent.Header
}

func (r *sipRefusal) Error() string { return r.why }

func noSuchDialog() error {
	return &sipRefusal{status: 481, why: "there is no such subscription; subscribe again"}
}

func (n *Notifier) answer(ctx context.Context, request *sipevent.Subscribe) {
	start, status := time.Now(), http.StatusOK
	if err := n.subscribe(ctx, request); err != nil {
		status = n.refuse(ctx, request, err)
	}
	if n.Answered != nil {
		n.Answered(status, time.Since(start))
	}
}

func (n *Notifier) refuse(ctx context.Context, request *sipevent.Subscribe, err error) (status int) {
	refused, ok := errors.AsType[*sipRefusal](err)
	if !ok {
		refused = asSIP(refusal.Of(err))
	}
	if !ok && refusal.Of(err).IsOurFault() {
		refusal.LogFault(ctx, n.Log, "SUBSCRIBE failed", err, "from", request.Source)
	} else {
		// Not the reason, which may quote the body, and so a token.
		n.Log.InfoContext(ctx, "SUBSCRIBE refused", "from", request.Source, "status", refused.status)
	}
	request.Refuse(refused.status, refused.why, refused.headers...)
	return refused.status
}

// asSIP converts a refusal. It keeps the HTTP status, unless that status means something else in SIP.
func asSIP(refused *refusal.Error) *sipRefusal {
	r := &sipRefusal{status: refused.Kind.Status(), why: refused.Message}
	switch r.status {
	case http.StatusUnauthorized:
		r.status = http.StatusForbidden
	case http.StatusTooManyRequests:
		// A 503 would turn a proxy away from the server for all its users (RFC 3261 §21.5.4).
		r.status, r.headers = http.StatusInternalServerError, []sipevent.Header{{Name: "Retry-After", Value: "1"}}
	case http.StatusUnsupportedMediaType:
		r.headers = []sipevent.Header{{Name: "Accept", Value: strings.Join(BodyTypes, ", ")}}
	case http.StatusServiceUnavailable:
		r.headers = []sipevent.Header{{Name: "Retry-After", Value: "5"}}
	}
	return r
}

func (n *Notifier) subscribe(ctx context.Context, request *sipevent.Subscribe) error {
	if err := n.checkHeaders(request); err != nil {
		return err
	}
	b, err := n.readBody(request.ContentType, request.Body)
	if err != nil {
		return err
	}
	bearer, err := n.bearerOf(ctx, request, b)
	if err != nil {
		return err
	}
	if request.InDialog {
		return n.refresh(ctx, request, bearer, b.resources)
	}
	who, err := n.identifyOpener(ctx, request, bearer)
	if err != nil {
		return err
	}
	return n.open(ctx, request, terms{Dialog: request.Dialog, Who: who, Resources: b.resources, Mode: modeOf(request)})
}

func (n *Notifier) checkHeaders(request *sipevent.Subscribe) error {
	accepted := func(t string) bool { return t == diffType || t == "application/*" || t == "*/*" }
	least := strconv.Itoa(int((n.MinExpires + time.Second - 1) / time.Second))
	switch {
	case request.Expires > 0 && request.Expires < n.MinExpires:
		return &sipRefusal{423, "Expires must be 0, or " + least + " or more", []sipevent.Header{{Name: "Min-Expires", Value: least}}}
	case request.Accept != nil && !slices.ContainsFunc(request.Accept, accepted):
		return &sipRefusal{status: http.StatusNotAcceptable, why: "Accept must admit " + diffType}
	}
	return nil
}

// modeOf returns the requested diff-processing mode. A missing or unknown mode is no-patching (RFC 5875
// §4.3).
func modeOf(request *sipevent.Subscribe) mode {
	for _, m := range []mode{xcapPatching, aggregate} {
		if strings.EqualFold(request.EventParams["diff-processing"], string(m)) {
			return m
		}
	}
	return noPatching
}

func (n *Notifier) open(ctx context.Context, request *sipevent.Subscribe, t terms) error {
	if t.Resources == nil {
		return refusal.BadRequest.New("the body must list the resources")
	}
	if err := n.checkResources(ctx, t); err != nil {
		return err
	}
	// An ended subscription takes memory until its final NOTIFY is answered, so it counts towards the limit.
	limit := n.MaxSubscriptions - n.ending.add(t.Who.Name(), 0)
	tooMany := refusal.Forbidden.New("%s has the limit of %d subscriptions", t.Who.Name(), n.MaxSubscriptions)
	if limitedName(t.Who) == "" {
		limit = 0
	} else if limit <= 0 {
		return tooMany
	}
	lasts := granted(request, t.Who)
	stored := store.Subscription{
		ID: t.Dialog.ID(), Subscriber: t.Who.Name(), Expires: time.Now().Add(lasts),
		Request: request.CSeq, Ceiling: store.Reserve, Terms: encode(t), Progress: encode(progress{}),
	}
	replica, err := n.createSubscription(ctx, stored, limit)
	if errors.Is(err, store.ErrTooMany) {
		return tooMany
	} else if err != nil {
		return store.Unavailable(err)
	}
	request.Grant(lasts, limitedName(t.Who))
	n.dispatcher.adopt(replica, stored, false)
	return nil
}

func (n *Notifier) refresh(ctx context.Context, request *sipevent.Subscribe, bearer auth.Identity, resources []string) error {
	stored, err := n.getSubscription(ctx, request.Dialog.ID())
	if errors.Is(err, store.ErrNotFound) || err == nil && !stored.Expires.After(time.Now()) {
		return noSuchDialog()
	} else if err != nil {
		return store.Unavailable(err)
	}
	outOfOrder := &sipRefusal{status: http.StatusInternalServerError, why: "the CSeq must rise"} // RFC 3261 §12.2.2
	if request.CSeq <= stored.Request {
		return outOfOrder
	}
	s, err := decodeSubscription(stored)
	if err != nil {
		return err
	}
	who, err := n.identifyRefresher(ctx, request, bearer, s.Who)
	if err != nil {
		return err
	}
	if err := n.amend(ctx, &s.terms, request, who, resources); err != nil {
		return err
	}
	lasts := granted(request, s.Who)
	next := store.Subscription{ID: s.id, Request: request.CSeq, Expires: time.Now().Add(lasts), Terms: encode(s.terms)}
	replica, stored, moved, err := n.refreshSubscription(ctx, stored, next)
	if errors.Is(err, store.ErrNotFound) {
		return n.refresh(ctx, request, bearer, resources) // another request of the dialog came first, or it has ended
	} else if err != nil {
		return store.Unavailable(err)
	}
	request.Grant(lasts, limitedName(s.Who))
	n.dispatcher.adopt(replica, stored, moved)
	return nil
}

// amend applies a refresh to the terms. Anyone who has seen a dialog's IDs can send a refresh. So a
// refresh without credentials cannot change where NOTIFYs go, and can change the resource list only if it
// comes from the dialog's own hop. A new list is checked against the dialog's identity and scopes.
func (n *Notifier) amend(ctx context.Context, t *terms, request *sipevent.Subscribe, who auth.Identity, resources []string) error {
	listChanged := resources != nil && !slices.Equal(resources, t.Resources)
	dialog, retargeted := t.Dialog.Refreshed(request)
	switch {
	case who.Name() != "":
		t.Who = who
	case !t.Dialog.SameContact(request):
		return n.needsCredentials(request, "a change of the Contact")
	case retargeted && listChanged:
		return n.needsCredentials(request, "a new list from another hop")
	case retargeted:
		return nil
	}
	t.Dialog, t.Mode = dialog, modeOf(request)
	if !listChanged {
		return n.Documents.Screen(ctx, t.Who)
	}
	t.Resources = resources
	return n.checkResources(ctx, *t)
}

// checkResources refuses a list in which no resource can be followed. In strict mode, one such resource is
// enough.
func (n *Notifier) checkResources(ctx context.Context, t terms) error {
	observer, err := n.Documents.Observe(ctx)
	if err != nil {
		return err
	}
	// As for a subscriber who takes no patches and has been shown nothing.
	r, err := newReporter(n, observer).report(t, progress{}, true, nil)
	if err != nil {
		return err
	}
	if n.Strict || !r.anyFollowed {
		return r.firstRefusal
	}
	return nil
}

// limitedName returns the name that subscriptions are counted under, or "" for a server or an
// administrator, who has no limit.
func limitedName(who auth.Identity) string {
	if who.Has(auth.Admin | auth.Server) {
		return ""
	}
	return who.Name()
}

// granted returns how long a subscription may last: whole seconds, and no longer than the subscriber's
// token.
func granted(request *sipevent.Subscribe, who auth.Identity) time.Duration {
	lasts := longestExpires
	if request.Expires >= 0 {
		lasts = min(lasts, request.Expires)
	}
	if !who.Expires.IsZero() {
		lasts = min(lasts, max(0, time.Until(who.Expires)))
	}
	return lasts.Truncate(time.Second)
}

package notify_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	owner      = "sip:owner@example.org"
	subscriber = "sip:subscriber@example.org"
	colleague  = "sip:colleague@example.org"
	groupID    = "sip:fire@example.org"
	groupPath  = groupdoc.AUID + "/global/byGroupID/" + groupID

	interval = 5 * time.Second // RFC 5875 §4.10
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func identity(id string) auth.Identity {
	return auth.Identity{IDs: []string{id}, Scopes: auth.AllScopes}
}

// fixture is the real document server on SQLite, with one group. Only the clock and the network are fake.
type fixture struct {
	t         *testing.T
	store     *store.Store
	documents *xdm.Server
	start     time.Time
	// conditions limit the rule that lets members see each other.
	conditions string
}

func onFakeClock(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		st, err := store.OpenSQLite(t.Context(), t.TempDir())
		must(t, err)
		t.Cleanup(func() { must(t, st.Close()) })
		config := xdm.Config{MaxBytes: 1 << 20, CacheBytes: 1 << 24, Log: slog.New(slog.DiscardHandler)}
		core, err := server.NewCore(t.Context(), st, config, "example.org")
		must(t, err)
		t.Cleanup(core.Documents.Close)
		f := &fixture{t: t, store: st, documents: core.Documents, start: time.Now()}
		f.rename("First")
		test(t, f)
	})
}

// advanceTo moves the clock to a time after the start, and lets the server finish what is due by then.
func (f *fixture) advanceTo(sinceStart time.Duration) {
	time.Sleep(time.Until(f.start.Add(sinceStart)))
	synctest.Wait()
}

// rename writes the group under a new name, and returns its ETag.
func (f *fixture) rename(name string) string {
	f.t.Helper()
	text := fmt.Sprintf(`<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri=%q>
    <display-name>%s</display-name>
    <list><entry uri=%q/><entry uri=%q/></list>
    <cp:ruleset><cp:rule id="shift">
      <cp:conditions>%s</cp:conditions>
      <cp:actions><gi:on-network-allow-getting-member-list>true</gi:on-network-allow-getting-member-list></cp:actions>
    </cp:rule></cp:ruleset>
  </list-service>
</group>`, groupID, name, subscriber, colleague, f.conditions)
	ref := xcap.Ref{AUID: groupdoc.AUID, XUI: owner, Name: "fire"}
	written, err := f.documents.Write(f.t.Context(), xcap.Caller{Identity: identity(owner)}, ref, func(*xcap.Version) (*xmldoc.Document, error) {
		return xmldoc.Parse(text, xmldoc.Limits{})
	})
	must(f.t, err)
	return written.ETag
}

// limitRuleTo lets members see each other only between two times after the start.
func (f *fixture) limitRuleTo(from, until time.Duration) {
	f.t.Helper()
	at := func(d time.Duration) string { return f.start.Add(d).UTC().Format(time.RFC3339) }
	f.conditions = "<cp:validity><cp:from>" + at(from) + "</cp:from><cp:until>" + at(until) + "</cp:until></cp:validity>"
	f.rename("With a shift")
}

// radio is one subscriber. It takes the place of the notifier's SIP endpoint.
type radio struct {
	*fixture
	notifier *notify.Notifier
	key      *auth.Key
	token    string
	cseq     uint32
	handle   func(context.Context, *sipevent.Subscribe)
	// answers are for the next NOTIFYs. When none is queued, the answer is 200.
	answers  chan sipevent.Answer
	received chan notification
}

type notification struct {
	sipevent.Notification
	t  *testing.T
	at time.Duration
}

func (f *fixture) newRadio() *radio {
	t, log := f.t, slog.New(slog.DiscardHandler)
	key, err := auth.OpenKey(t.TempDir())
	must(t, err)
	authenticator, err := auth.New(auth.Config{Key: key, Log: log})
	must(t, err)
	r := &radio{fixture: f, key: key, answers: make(chan sipevent.Answer, 100), received: make(chan notification, 100)}
	r.useTokenFor(time.Hour)
	r.notifier, err = notify.New(t.Context(), notify.Config{
		Endpoint: r, Documents: f.documents, Store: f.store, Authenticator: authenticator, Throttle: throttle.New(0, 0), Log: log,
		Root:     func(host string) string { return "http://" + host + xcap.RootPath },
		Interval: interval, MaxResources: 10, MaxSubscriptions: 1,
	})
	must(t, err)
	var running sync.WaitGroup
	running.Go(func() { r.notifier.Run(t.Context()) })
	t.Cleanup(running.Wait)
	synctest.Wait()
	return r
}

func (r *radio) useTokenFor(lifetime time.Duration) {
	token, err := r.key.Sign(subscriber, 0, lifetime)
	must(r.t, err)
	r.token = token
}

func (r *radio) Addr() netip.AddrPort             { return netip.AddrPort{} }
func (r *radio) TLSAddr() netip.AddrPort          { return netip.AddrPort{} }
func (r *radio) LocalHost(sipevent.Dialog) string { return "gms.example.org" }

func (r *radio) NeedsItsConnection(sipevent.Dialog) bool { return false }

func (r *radio) Serve(ctx context.Context, handle func(context.Context, *sipevent.Subscribe)) {
	r.handle = handle
	<-ctx.Done()
}

func (r *radio) SendNotify(_ context.Context, _ sipevent.Dialog, n sipevent.Notification) (sipevent.Answer, error) {
	r.received <- notification{n, r.t, time.Since(r.start)}
	select {
	case answer := <-r.answers:
		return answer, nil
	default:
		return sipevent.Answer{Status: 200}, nil
	}
}

// response is the answer to a SUBSCRIBE.
type response struct {
	status  int
	expires time.Duration
}

func (r *response) Grant(expires time.Duration, _ string)             { *r = response{200, expires} }
func (r *response) Refuse(status int, _ string, _ ...sipevent.Header) { *r = response{status: status} }

// ask sends a SUBSCRIBE for one resource. Each after the first is a refresh.
func (r *radio) ask(resource string, expires time.Duration) response {
	var got response
	r.cseq++
	r.handle(r.t.Context(), &sipevent.Subscribe{
		Responder: &got, Dialog: sipevent.Dialog{CallID: "call"}, InDialog: r.cseq > 1, CSeq: r.cseq, Expires: expires, Bearer: r.token,
		ContentType: reslist.MediaType,
		Body:        fmt.Appendf(nil, `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri=%q/></list></resource-lists>`, resource),
	})
	synctest.Wait()
	return got
}

// subscribe follows the group, and expects all the time that it asks for.
func (r *radio) subscribe(expires time.Duration) {
	r.t.Helper()
	if got := r.ask(groupPath, expires); got != (response{200, expires}) {
		r.t.Fatalf("a SUBSCRIBE for %v got %+v", expires, got)
	}
}

// notifiedAt moves the clock, and expects the next NOTIFY at exactly that time after the start.
func (r *radio) notifiedAt(want time.Duration) notification {
	r.t.Helper()
	r.advanceTo(want)
	if len(r.received) == 0 {
		r.t.Fatalf("no NOTIFY came by %v", want)
	}
	n := <-r.received
	if n.at != want {
		r.t.Fatalf("a NOTIFY came at %v, want %v: %s\n%s", n.at, want, n.State, n.Body)
	}
	return n
}

func (r *radio) hearsNothingUntil(end time.Duration) {
	r.t.Helper()
	r.advanceTo(end)
	if len(r.received) > 0 {
		n := <-r.received
		r.t.Fatalf("an unexpected NOTIFY came at %v: %s\n%s", n.at, n.State, n.Body)
	}
}

func (r *radio) subscriptionIsGone() {
	r.t.Helper()
	if got := r.ask(groupPath, time.Minute); got.status != 481 {
		r.t.Errorf("a refresh got %d, want 481", got.status)
	}
}

func (n notification) hasState(want string) notification {
	n.t.Helper()
	if n.State != want {
		n.t.Errorf("Subscription-State is %q, want %q", n.State, want)
	}
	return n
}

func (n notification) says(want string) {
	n.t.Helper()
	if !strings.Contains(n.Body, want) {
		n.t.Errorf("the NOTIFY lacks %s:\n%s", want, n.Body)
	}
}

func (n notification) reportsChange(previous, next string) {
	n.t.Helper()
	n.says(fmt.Sprintf("previous-etag=%q new-etag=%q", previous, next))
}

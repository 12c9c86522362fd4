package sipevent

import (
	"context"
	"strings"
	"testing"
	"time"
)

// RFC 6665 §4.6, RFC 3261 §9.2
func TestCancelIsAnsweredAndChangesNothing(t *testing.T) {
	for _, transport := range []Transport{UDP, TCP} {
		release := make(chan struct{})
		f := serve(t, func(s *setup) {
			s.handle = func(ctx context.Context, s *Subscribe) {
				select {
				case <-release:
					s.Grant(time.Minute, "")
				case <-ctx.Done():
				}
			}
		})
		p := f.peer(transport)
		request := p.request("SUBSCRIBE", "")
		cancel := strings.ReplaceAll(request, "SUBSCRIBE", "CANCEL")
		equal(t, "the status with nothing to cancel", p.ask(cancel).status(), 481)
		p.send(request)
		early := p.ask(cancel)
		close(release)
		granted := p.read()
		equal(t, "the status of the SUBSCRIBE", granted.status(), 200)
		for _, got := range []received{early, p.ask(cancel)} {
			equal(t, "the status", got.status(), 200)
			equal(t, "CSeq", got.Get("CSeq"), "7 CANCEL")
			equal(t, "To", got.Get("To"), granted.Get("To"))
		}
	}
}

// RFC 6665 §4.4.4
func TestGrantNamesTheEventPackage(t *testing.T) {
	p := serve(t).peer(UDP)
	equal(t, "Allow-Events", p.ask(p.request("SUBSCRIBE", "")).Get("Allow-Events"), "xcap-diff")
}

// RFC 6665 §4.5.2, §8.2.1
func TestSecondSubscriptionInADialogIsForbidden(t *testing.T) {
	f := serve(t)
	p := f.peer(UDP)
	ids := []string{"", ";id=a", ";id=A"}
	for _, first := range ids {
		d := f.subscribe(p, "Event: xcap-diff"+first)
		for _, second := range ids {
			changes := []string{"Call-ID: " + d.CallID, "To: <sip:gms@example.org>;tag=" + d.LocalTag, "Event: xcap-diff;x=y" + second}
			if second == first {
				equal(t, "the refreshed subscription", f.subscribe(p, changes...).ID(), d.ID())
				continue
			}
			got := p.ask(p.request("SUBSCRIBE", "", changes...))
			equal(t, "the status", got.status(), 403)
			equal(t, "the cause is named", strings.Contains(got.Get("Warning"), "dialog sharing"), true)
		}
	}
	f.subscribe(p, "To: <sip:gms@example.org>;tag=UNMARKED", "Event: xcap-diff;id=a")
}

// RFC 3261 §8.2.2.2
func TestForkedSubscribeMakesOneDialog(t *testing.T) {
	f := serve(t, func(s *setup) {
		s.handle = func(_ context.Context, s *Subscribe) {
			if s.Bearer == "" {
				s.Refuse(403, "")
			}
			s.Grant(time.Minute, "")
		}
	})
	p, other, stream := f.peer(UDP), f.peer(UDP), f.peer(TCP)
	status := func(p *peer, changes ...string) int {
		return p.ask(p.request("SUBSCRIBE", "", append(changes, "Call-ID: forked")...)).status()
	}
	const token = "Authorization: Bearer t"
	equal(t, "the status with no token", status(p), 403)
	equal(t, "the status of a copy after a refusal", status(p, token), 200)
	equal(t, "the status of a copy after a grant", status(other, token), 482)
	equal(t, "the status over another transport", status(stream, token), 200)
	equal(t, "the status of the next request", status(p, token, "CSeq: 8 SUBSCRIBE"), 200)
}

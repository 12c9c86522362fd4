package notify

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// The reasons for which a subscription ends (RFC 6665 §4.1.3).
const (
	timeout     = "timeout"
	noResource  = "noresource"
	rejected    = "rejected"
	deactivated = "deactivated"
)

// serve sends a subscription's NOTIFY, if there is anything to say.
func (d *dispatcher) serve(rep *reporter, s *subscription) {
	now := time.Now()
	if s.cseq >= s.ceiling.Load() {
		d.retry(s) // the reserved CSeq numbers are used up; saving the progress reserves more
		return
	}
	r, err := rep.report(s.terms, s.progress, s.owesFullState(), s.keys.prepared)
	if err != nil && !refusal.Of(err).IsOurFault() {
		d.end(s, rejected, sipevent.Notification{Warning: refusal.Of(err).Message})
		return
	} else if err != nil {
		refusal.LogFault(d.sending, d.Log, "a NOTIFY could not be made", err)
		d.retry(s)
		return
	}
	d.setTopics(s, r.depends.Topics)
	s.stale, s.withheld, s.recheck, s.keys.followed = false, false, r.depends.Until, r.followsKey
	if d.awaitsKeys(s, r.wantedKeys, now) {
		return
	}

	n := sipevent.Notification{ContentType: diffType}
	n.StaleFor = rep.staleFor
	left := s.expires.Sub(now)
	// A subscriber that is told noresource does not come back (RFC 6665 §4.1.3), so it would
	// never hear that it was added to a group again. By default its entries stay pending.
	endsEmpty := d.Strict && !r.anyFollowed
	switch {
	case left <= 0 && !s.owesFullState():
		// The subscriber's token may have expired too, so the final NOTIFY has no body.
		d.end(s, timeout, sipevent.Notification{})
		return
	case len(r.items) == 0 && !endsEmpty && !s.owesFullState():
		s.Shown = r.shown // the same views, of newer versions
		d.schedule(s)
		return
	case r.followsKey && !r.hasNewKey && now.Before(s.quietUntil) && !s.owesFullState():
		// Only a new key cannot wait: after a radio is stolen, everyone talks under the old one until it comes.
		s.withheld = true
		d.schedule(s)
		return
	}
	n.Body, n.Brief = r.full(), r.brief
	switch {
	case left <= 0:
		d.end(s, timeout, n)
	case endsEmpty:
		d.end(s, noResource, n)
	case s.cseq > math.MaxInt32-2*store.Reserve: // the limit of RFC 3261 §8.1.1.5
		d.end(s, deactivated, n)
	case d.awaitsAnnouncement(s, r):
	default:
		if !s.owesFullState() {
			s.quietUntil = now.Add(d.Interval)
		}
		n.State = "active;expires=" + strconv.Itoa(int(math.Ceil(left.Seconds())))
		reached := progress{Answered: int64(s.request) + 1, Shown: r.shown, ShownIn: s.Mode}
		request := s.request
		d.send(s, n, func(answer sipevent.Answer, err error) { d.answered(s, request, reached, answer, err) })
	}
}

// awaitsAnnouncement holds a NOTIFY back until the store knows of each resource that appears in it. Otherwise, if this replica
// died just after sending it and the resource then went, the next replica would find no change, and the subscriber would keep the resource.
func (d *dispatcher) awaitsAnnouncement(s *subscription, r *report) bool {
	if s.owesFullState() || d.Documents.ServesStale() {
		return false
	}
	appeared := map[string]shown{}
	for sel, now := range r.shown {
		_, isShown := s.Shown[sel]
		if _, isAnnounced := s.Announced[sel]; !isShown && !isAnnounced {
			appeared[sel] = now
		}
	}
	if len(appeared) == 0 {
		return false
	}
	maps.Copy(appeared, s.Announced)
	announced := s.progress
	announced.Announced = appeared
	d.keeper.saveThen(s, announced, func() {
		d.post(func() {
			s.Announced = appeared
			d.retryAfter(s, 0)
		})
	})
	d.retryAfter(s, time.Second) // in case an outage begins meanwhile
	return true
}

// retry waits twice as long after each failure.
func (d *dispatcher) retry(s *subscription) { d.retryAfter(s, time.Second<<s.failures) }

func (d *dispatcher) retryAfter(s *subscription, wait time.Duration) {
	s.stale, s.retryAt = true, time.Now().Add(wait)
	d.schedule(s)
}

// send sends a NOTIFY in the background. The dialog gets no other NOTIFY until this one is answered.
func (d *dispatcher) send(s *subscription, n sipevent.Notification, then func(sipevent.Answer, error)) {
	s.cseq++
	d.sent.Add(1)
	n.CSeq, s.sending = uint32(s.cseq), true
	dialog := s.Dialog
	d.inFlight.Go(func() {
		answer, err := d.Endpoint.SendNotify(d.sending, dialog, n)
		if errors.Is(err, sipevent.ErrTooLarge) {
			n.State, n.Warning = "terminated;reason="+rejected, "the NOTIFY is too large for UDP, and TCP does not reach you"
			n.Body, n.Brief, n.ContentType = "", nil, ""
			_, _ = d.Endpoint.SendNotify(d.sending, dialog, n) // the subscription ends whether or not this arrives
		}
		d.post(func() {
			s.sending = false
			then(answer, err)
		})
	})
}

// endingStatuses are the answers to a NOTIFY that end its subscription (RFC 6665 §4.2.2).
var endingStatuses = []int{404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604}

func (d *dispatcher) answered(s *subscription, request uint32, reached progress, answer sipevent.Answer, err error) {
	const maxRetries = 3
	mayRetry := err == nil && !slices.Contains(endingStatuses, answer.Status)
	switch {
	case d.byID[s.id] != s || err != nil && d.sending.Err() != nil:
		// The subscription has moved or ended, or the replica is shutting down.
	case err == nil && answer.Status < 300:
		s.progress, s.failures = reached, 0
		d.keeper.save(s)
		d.schedule(s)
	case request != s.request:
		d.schedule(s) // the subscriber has refreshed since, perhaps from a new address
	case mayRetry && answer.RetryAfter > 0:
		// A busy subscriber has not failed, but it cannot put off its subscription's end.
		d.retryAfter(s, min(answer.RetryAfter, time.Until(s.expires)))
	case mayRetry && s.failures < maxRetries:
		d.retry(s)
		s.failures++
	default:
		d.dropped.Add(1)
		d.Log.Info("subscriber dropped", "subscriber", s.Who.Name(), "status", answer.Status, "error", err)
		d.keeper.forget(s)
		d.drop(s)
	}
}

// end deletes the subscription from the store and then sends the final NOTIFY. In that order, a refresh
// that follows the NOTIFY gets 481.
func (d *dispatcher) end(s *subscription, reason string, n sipevent.Notification) {
	n.State, s.sending = "terminated;reason="+reason, true
	request := s.request
	d.keeper.forgetThen(s, func() {
		d.post(func() {
			s.sending = false
			if request != s.request {
				d.schedule(s) // a refresh came first
			} else if d.byID[s.id] == s && d.sending.Err() == nil {
				d.drop(s)
				d.ending.add(s.Who.Name(), 1)
				d.send(s, n, func(sipevent.Answer, error) { d.ending.add(s.Who.Name(), -1) })
			}
		})
	})
}

package notify

import (
	"maps"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// keyWork is how a subscription's group keys stand. The dispatcher never does that work
// itself: it reports the rest, has the messages made in the background, and then looks again.
type keyWork struct {
	// followed says that the subscriber is due some key. Such a subscription is looked at even within the interval, in case that is new.
	followed bool
	// prepared holds the messages that have been made, by resource.
	prepared map[string]keys.Delivery
	running  bool
	// notBefore is when to prepare again after a failure.
	notBefore time.Time
	// The NOTIFY that answers the SUBSCRIBE with this CSeq waits for its keys until patientUntil.
	request      uint32
	patientUntil time.Time
}

// wantedKey is a key that a report could not give.
type wantedKey struct {
	resource string
	offer    keys.Offer
	// held is the ID of the key that the subscriber has, unless that must be sent again.
	held string
}

func (r *report) lookAtKey(resource string, address xcap.Address) error {
	if err := r.terms.Who.Require(auth.GroupManagement); err != nil {
		return err
	}
	groupID, err := keys.GroupAt(address)
	if err != nil {
		return err
	}
	reader := r.observer.Reader(&r.depends)
	offer, err := r.Keys.Offer(reader, r.terms.Who.IDs, groupID)
	if err != nil || !offer.HasKey() {
		return err
	}
	r.followsKey = true
	last, wasShown := r.before.Shown[resource]
	wanted := wantedKey{resource: resource, offer: offer}
	if wasShown {
		r.shown[resource] = last
	}
	if !r.fullState {
		wanted.held = last.ETag
	}
	if offer.KeyID != "" && offer.KeyID == wanted.held {
		return nil
	}
	// A key cannot be fetched as other elements can, so one that does not fit waits for the next NOTIFY.
	if delivery := r.preparedKeys[resource]; delivery.Fits(offer, reader.Now) && r.elementBytes+len(delivery.Element()) <= maxNodeBytes {
		r.shown[resource] = shown{Mark: xdm.Mark{ETag: offer.KeyID}, Kind: elementTag}
		r.exists(elementTag, resource, delivery.Element())
		r.hasNewKey = true
		return nil
	}
	r.wantedKeys = append(r.wantedKeys, wanted)
	return nil
}

// awaitsKeys has the keys that a report lacks prepared. It reports whether the NOTIFY should wait for them, as
// the one that answers a SUBSCRIBE does for a moment: some clients expect their key in that one.
func (d *dispatcher) awaitsKeys(s *subscription, wanted []wantedKey, now time.Time) bool {
	const patience = 2 * time.Second
	if len(wanted) == 0 {
		s.keys.prepared = nil
		return false
	}
	if now.Before(s.keys.notBefore) {
		s.recheck = rules.Earlier(s.recheck, s.keys.notBefore)
		return false
	}
	if !s.keys.running {
		d.prepareKeys(s, wanted)
	}
	if s.keys.patientUntil.IsZero() || s.keys.request != s.request {
		s.keys.request, s.keys.patientUntil = s.request, now.Add(patience)
	}
	if !s.owesFullState() || !now.Before(s.keys.patientUntil) {
		return false
	}
	s.retryAt = s.keys.patientUntil
	d.schedule(s)
	return true
}

func (d *dispatcher) prepareKeys(s *subscription, wanted []wantedKey) {
	const retryAfter = 5 * time.Second
	s.keys.running = true
	d.inFlight.Go(func() {
		prepared, failed := map[string]keys.Delivery{}, false
		for _, w := range wanted {
			delivery, err := d.Keys.Prepare(d.sending, w.offer, w.held)
			prepared[w.resource], failed = delivery, failed || err != nil
			// The secret, the KMS and the database each report their own failures.
			if err != nil && refusal.Of(err).Kind == refusal.Internal && d.sending.Err() == nil {
				d.Log.Error("a key message could not be made", "error", err)
			}
		}
		d.post(func() {
			s.keys.running = false
			if s.keys.prepared == nil {
				s.keys.prepared = prepared
			}
			maps.Copy(s.keys.prepared, prepared)
			if failed {
				s.keys.notBefore = time.Now().Add(retryAfter)
			}
			if s.retryAt.Equal(s.keys.patientUntil) {
				s.retryAt = time.Time{}
			}
			s.stale = true
			d.schedule(s)
		})
	})
}

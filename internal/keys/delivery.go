package keys

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Offer is what one member is due of one group. It is zero if the group has no key.
type Offer struct {
	group     *groupdoc.Group
	recipient string
	// KeyID is that of the current key, or "" if it takes Prepare to find out.
	KeyID string
}

// HasKey reports whether the group is protected, on a server that has keys.
func (o Offer) HasKey() bool { return o.group != nil }

// Offer is the one check of who gets a group's key: a member who is not suspended, and no owner, server or
// administrator as such. It does no costly work. It records in the reader all that could change its answer.
func (s *Service) Offer(r *xdm.Reader, userIDs []string, groupID string) (Offer, error) {
	for _, path := range rotationPaths(groupID) {
		r.DependsOnNotes(path)
	}
	// The key is found first, so that membership is judged no earlier than it was made, by the log and by the clock.
	v, judge := s.known(r, groupID), *r
	if v != nil {
		judge.Now = rules.Later(r.Now, v.Made)
		r.DependsOnTime(func(now time.Time) time.Time {
			if now.Before(v.until) {
				return v.until
			}
			return now.Add(5 * time.Second) // it is overdue because of an outage, which may be over by then
		})
	}
	g, recipient, err := s.recipientIn(&judge, userIDs, groupID)
	if err != nil || !s.IsOn() || !g.IsProtected() {
		return Offer{}, err
	}
	offer := Offer{group: g.Group, recipient: recipient}
	if v != nil {
		offer.KeyID = idOf(v.GroupKey)
	}
	return offer, nil
}

// recipientIn returns the first of a user's IDs that is a member of a group.
func (s *Service) recipientIn(r *xdm.Reader, userIDs []string, groupID string) (*membership.Group, string, error) {
	g, findErr := groups.Library(r).Group(groupID)
	suspended, err := s.groups.Policy.Users.IsSuspended(r, userIDs)
	if err := cmp.Or(findErr, err); err != nil {
		return nil, "", err
	}
	for _, id := range userIDs {
		if g == nil || suspended {
			break
		}
		if facts, err := groups.Facts(r, g, []string{id}); facts.Member || err != nil {
			return g, id, err
		}
	}
	return nil, "", refusal.Forbidden.New("a group's key is for its members")
}

// Delivery is a key in a message that only one user can open. It may be sent only if it Fits an Offer that is made afterwards.
type Delivery struct {
	key       store.GroupKey
	recipient string
	signed    time.Time
	message   []byte
}

// Fits reports whether the message is what an offer is for, and is fresh. Clients refuse one that is five minutes old.
func (d Delivery) Fits(offer Offer, now time.Time) bool {
	return d.message != nil && offer.KeyID == idOf(d.key) && offer.group.Key == d.key.GroupID && offer.recipient == d.recipient && now.Sub(d.signed) < time.Minute
}

// Element returns the part of the key document that carries the message.
func (d Delivery) Element() string { return elementOf(d.key, d.message) }

// Prepare does the costly work for an offer. If the current key has the ID that the user holds already, it makes no message.
func (s *Service) Prepare(ctx context.Context, offer Offer, heldKeyID string) (Delivery, error) {
	select {
	case s.working <- struct{}{}:
		defer func() { <-s.working }()
	case <-ctx.Done():
		return Delivery{}, ctx.Err()
	}
	secret, err := s.config.Secret.get(ctx)
	if err != nil {
		return Delivery{}, err
	}
	now := s.documents.Config().Now()
	credentials, err := s.config.KMS.Credentials(now)
	if err != nil {
		return Delivery{}, err
	}
	v, err := s.current(ctx, offer.group.Key)
	if err != nil || idOf(v.GroupKey) == heldKeyID {
		return Delivery{}, err
	}
	if v.Fingerprint != fingerprintOf(secret) {
		return Delivery{}, refusal.Unavailable.New("the secret that keys are made from has just changed; try again")
	}
	derived := derive(secret, v.Salt, "group key "+v.GroupID)
	message := mikey.Message{
		Key: mikey.GroupKey{
			Secret: [16]byte(derived[:16]), Rand: [16]byte(derived[16:]), ID: v.ID, Group: offer.group.ID, Activation: v.Activation, Expiry: v.Expiry,
		},
		From: credentials.SignerURI, To: offer.recipient, KMSURI: credentials.Certificate.KMSURI, Time: now, Format: s.config.Format,
	}
	if message.Encapsulated, err = s.wrap(message.Key.Secret, v.Salt, offer.recipient, credentials); err != nil {
		return Delivery{}, err
	}
	signed, err := message.Sign(credentials.Signer)
	return Delivery{v.GroupKey, offer.recipient, now, signed}, err
}

// wrap returns the SAKKE part of a message. That is the costly one, and is the same for as long as the key, the user's key period and the KMS are.
func (s *Service) wrap(key [16]byte, salt, recipient string, credentials kms.Credentials) ([sakke.DataBytes]byte, error) {
	id := credentials.Form.Of(credentials.Certificate.UID(recipient, credentials.Period))
	digest := sha256.Sum256(slices.Concat([]byte(salt), credentials.Certificate.Z, id))
	if known, ok := s.wrapped.GetIfPresent(string(digest[:])); ok {
		return *known, nil
	}
	wrapped, err := credentials.Sender.Encapsulate(key, id)
	if err == nil {
		s.wrapped.Set(string(digest[:]), &wrapped)
	}
	return wrapped, err
}

// Material returns a member's message in hexadecimal, for its management object. It is "" if there is
// no key for that user, or none can be had just now: the rest of the object is served all the same.
func (s *Service) Material(r *xdm.Reader, groupID string, userIDs []string) string {
	const attempts = 3 // the key may be replaced while the message is made
	var delivery Delivery
	for range attempts {
		now := s.documents.Known(r.Context())
		offer, err := s.Offer(now, userIDs, groupID)
		if err != nil || !offer.HasKey() {
			return ""
		}
		if delivery.Fits(offer, now.Now) {
			return fmt.Sprintf("%X", delivery.message)
		}
		if delivery, err = s.Prepare(r.Context(), offer, ""); err != nil {
			return ""
		}
	}
	return ""
}

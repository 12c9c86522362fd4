package notify

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
)

// A stopping replica gives the database and then its subscribers this long.
const (
	handOverTimeout   = 5 * time.Second
	deactivateTimeout = 2 * time.Second // for three tries over UDP
)

func stopping() *sipRefusal { return asSIP(refusal.Unavailable.New("the server is stopping")) }

// answerWhile answers a SUBSCRIBE, with 503 once accepting has ended.
func (n *Notifier) answerWhile(accepting context.Context, request *sipevent.Subscribe) {
	// The lock is taken for writing only after accepting has ended.
	if accepting.Err() == nil && n.answering.TryRLock() {
		defer n.answering.RUnlock()
		n.answer(accepting, request)
		return
	}
	n.refuse(accepting, request, stopping())
}

// leave frees the subscriptions for other replicas, and tells the subscribers that no other replica would
// serve to subscribe again. The dispatcher has stopped, and idle is closed once the keeper and the handlers have.
func (n *Notifier) leave(ctx context.Context, idle <-chan struct{}) {
	stranded, err := n.handOver(ctx, idle)
	if err != nil {
		n.Log.Error("subscriptions were not handed over; their subscribers are told to subscribe again", "error", err)
		stranded = n.findStranded(func(sipevent.Dialog) bool { return true })
	}

	ctx, cancel := context.WithTimeout(ctx, deactivateTimeout)
	defer cancel()
	var sending sync.WaitGroup
	for _, s := range stranded {
		dialog, last := s.Dialog, sipevent.Notification{CSeq: uint32(s.cseq + 1), State: "terminated;reason=" + deactivated}
		n.dispatcher.sent.Add(1)
		// A subscriber that does not hear it finds out at its next refresh.
		sending.Go(func() { _, _ = n.Endpoint.SendNotify(ctx, dialog, last) })
	}
	sending.Wait()
	n.dispatcher.reset("")
}

// handOver deletes and returns the subscriptions that no other replica could serve, and frees the rest.
func (n *Notifier) handOver(ctx context.Context, idle <-chan struct{}) ([]*subscription, error) {
	ctx, cancel := context.WithTimeout(ctx, handOverTimeout)
	defer cancel()
	select {
	case <-idle:
	case <-ctx.Done():
		return nil, errors.New("the database does not answer")
	}
	if err := errors.Join(n.keeper.storeHeld(ctx), n.dispatcher.dropHandedOver(ctx)); err != nil {
		return nil, err
	}
	stranded := n.findStranded(n.Endpoint.NeedsItsConnection)
	return stranded, n.keeper.retire(ctx, stranded)
}

// findStranded returns the subscriptions whose dialogs are lost, and those that are held in memory alone.
func (n *Notifier) findStranded(isLost func(sipevent.Dialog) bool) (stranded []*subscription) {
	n.dispatcher.runPosted()
	for _, s := range n.dispatcher.byID {
		if _, isHeld := n.keeper.held.get(s.id); isHeld || isLost(s.Dialog) {
			stranded = append(stranded, s)
		}
	}
	// The dispatcher drops held subscriptions when the replica registers again.
	for _, stored := range n.keeper.held.all() {
		if s, err := decodeSubscription(stored); err == nil && n.dispatcher.byID[s.id] == nil {
			s.cseq = stored.Ceiling
			stranded = append(stranded, s)
		}
	}
	return stranded
}

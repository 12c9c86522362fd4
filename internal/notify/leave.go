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
	err := n.handOver(ctx, idle)
	if err != nil {
		n.Log.Error("subscriptions were not handed over; their subscribers are told to subscribe again", "error", err)
	}
	n.dispatcher.runPosted()

	ctx, cancel := context.WithTimeout(ctx, deactivateTimeout)
	defer cancel()
	var sending sync.WaitGroup
	for _, s := range n.dispatcher.byID {
		if err == nil && !n.Endpoint.NeedsItsConnection(s.Dialog) {
			continue
		}
		dialog, last := s.Dialog, sipevent.Notification{CSeq: uint32(s.cseq + 1), State: "terminated;reason=" + deactivated}
		n.dispatcher.sent.Add(1)
		// A subscriber that does not hear it finds out at its next refresh.
		sending.Go(func() { _, _ = n.Endpoint.SendNotify(ctx, dialog, last) })
	}
	sending.Wait()
	n.dispatcher.reset("")
}

// handOver deletes the subscriptions that end with this process's connections, and frees the rest.
func (n *Notifier) handOver(ctx context.Context, idle <-chan struct{}) error {
	ctx, cancel := context.WithTimeout(ctx, handOverTimeout)
	defer cancel()
	select {
	case <-idle:
	case <-ctx.Done():
		return errors.New("the database does not answer")
	}
	n.dispatcher.runPosted()
	if err := n.dispatcher.dropHandedOver(ctx); err != nil {
		return err
	}
	var stranded []*subscription
	for _, s := range n.dispatcher.byID {
		if n.Endpoint.NeedsItsConnection(s.Dialog) {
			stranded = append(stranded, s)
		}
	}
	return n.keeper.retire(ctx, stranded)
}

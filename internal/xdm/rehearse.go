package xdm

import (
	"context"
	"errors"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
)

// ErrOvertaken says that another write changed something that a rehearsal had read. Nothing was written.
var ErrOvertaken = errors.New("another write overtook the rehearsal")

// Rehearse is Transact for long work, which it does without the lock, so that other writes go on. It then takes the lock only
// to commit. The outcome, a refusal too, counts only if nothing that the work read has changed; otherwise it is ErrOvertaken.
//
// The work must read only through its transaction, and its user must have no quota. It reads no snapshot, so two reads of
// one document may differ; it is then overtaken. Ends are judged by the time at which the work begins.
func (s *Server) Rehearse(ctx context.Context, who auth.Identity, dryRun bool, run func(*Transaction) error) error {
	r, err := s.BeginReading(ctx, who)
	if err != nil {
		return err
	}
	feed, draft := s.replica.Follow(), s.Draft(r, who)
	draft.depends = &Dependencies{}
	outcome := replica.Recovering(func() error { return run(draft) })
	slices.Sort(draft.depends.Topics)

	_, _, err = s.TransactLogged(ctx, who, dryRun, func(t *Transaction) error {
		committed, lost, err := feed.Next(ctx)
		switch {
		case err != nil:
			return err
		case lost || draft.depends.areTouchedBy(slices.Concat(committed, t.batch.Changes())):
			return ErrOvertaken
		case outcome != nil:
			return outcome
		}
		t.batch.Adopt(draft.batch, t.Now)
		return nil
	})
	return err
}

// areTouchedBy needs sorted topics. Any change may make a document the holder of a user, so that counts without a look.
func (d *Dependencies) areTouchedBy(changes []store.Change) bool {
	isRead := func(topic string) bool {
		_, found := slices.BinarySearch(d.Topics, topic)
		return found
	}
	return slices.ContainsFunc(changes, func(change store.Change) bool {
		return isRead(AnyHolderTopic) || slices.ContainsFunc(appendTopics(nil, change), isRead)
	})
}

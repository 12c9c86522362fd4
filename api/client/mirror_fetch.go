package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/uri/canonical"
)

const (
	// tablesAtOnce is how many tables a Mirror fetches side by side.
	tablesAtOnce = 4
	// mostFailures ends a round of fetches early, since the fault is then not that of one group.
	mostFailures = 16
	// fetchTimeout keeps a dead connection from holding a Mirror up for ever.
	fetchTimeout = time.Minute
)

// keepFetching works off the backlog in rounds, each of which publishes one snapshot.
func (m *Mirror) keepFetching(ctx context.Context) {
	var retry backoff
	for {
		work := m.takeBacklog()
		old := m.current.Load()
		next := &snapshot{tables: old.tables, suspended: old.suspended, complete: old.complete, replaced: make(chan struct{})}
		err := m.fetch(ctx, &work, next)
		if ctx.Err() != nil {
			return
		}
		if err == nil && work.checkpoint.reached {
			next.complete = work.checkpoint
		}
		m.putBack(work, err)
		m.current.Store(next)
		close(old.replaced)
		if err != nil {
			retry.wait(ctx)
			continue
		}
		retry = backoff{}
		select {
		case <-m.wake:
		case <-ctx.Done():
			return
		}
	}
}

// takeBacklog empties the backlog but for its checkpoint. It adds the tables that near their
// Horizon, for which the stream's heartbeat wakes keepFetching often enough.
func (m *Mirror) takeBacklog() backlog {
	m.mu.Lock()
	work := m.backlog
	m.backlog = backlog{groups: map[string]groupNews{}, checkpoint: work.checkpoint}
	m.mu.Unlock()

	now := m.now()
	for id, table := range m.current.Load().tables {
		if !table.renewAt.IsZero() && now.After(table.renewAt) && work.groups[id] != groupRemoved {
			work.groups[id] = groupChanged
		}
	}
	return work
}

// putBack returns to the backlog what a round has left undone. A newer event of a group stays.
func (m *Mirror) putBack(undone backlog, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.fetchErr = err
	m.backlog.everything = m.backlog.everything || undone.everything
	m.backlog.suspensions = m.backlog.suspensions || undone.suspensions
	maps.Copy(undone.groups, m.backlog.groups)
	m.backlog.groups = undone.groups
}

// fetch moves what it can from the work into the next snapshot. The old copy of the rest stays there.
func (m *Mirror) fetch(ctx context.Context, work *backlog, next *snapshot) error {
	var suspensionsErr, listErr error
	if work.suspensions || work.everything {
		suspensionsErr = m.fetchSuspensions(ctx, next)
		work.suspensions = suspensionsErr != nil
	}
	// A token that has no role may list only some groups. It is refused the suspensions.
	if work.everything && suspensionsErr == nil {
		listErr = m.listGroups(ctx, work, next)
		work.everything = listErr != nil
	}
	return cmp.Or(suspensionsErr, listErr, m.fetchTables(ctx, work.groups, next))
}

func (m *Mirror) fetchSuspensions(ctx context.Context, next *snapshot) error {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	users, err := m.client.SuspendedUsers(ctx)
	if err != nil {
		return fmt.Errorf("fetching the suspensions: %w", err)
	}
	next.suspended = map[string]bool{}
	for _, user := range users {
		for _, id := range append(user.OtherIDs, user.ID) {
			next.suspended[id] = true
		}
	}
	return nil
}

// listGroups adds every group to the work: as changed if the server has it, and as removed if only the mirror does.
func (m *Mirror) listGroups(ctx context.Context, work *backlog, next *snapshot) error {
	news := map[string]groupNews{}
	for id := range next.tables {
		news[id] = groupRemoved
	}
	for group, err := range allPages("", func(after string) ([]Summary, string, error) {
		const largestPage = 1000
		ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
		defer cancel()
		page, err := m.client.Groups(ctx, GroupQuery{After: after, Limit: largestPage})
		return page.Groups, page.Next, err
	}) {
		if err != nil {
			return fmt.Errorf("listing the groups: %w", err)
		}
		news[canonical.Of(group.ID)] = groupChanged
	}
	work.groups = news
	return nil
}

// fetchTables deletes from groups each that it has dealt with. A 404 is a failure like any other,
// since a proxy may give one in an outage. A group that is really gone has an event that says so.
func (m *Mirror) fetchTables(ctx context.Context, groups map[string]groupNews, next *snapshot) error {
	if len(groups) == 0 {
		return nil
	}
	next.tables = maps.Clone(next.tables)
	for id, news := range groups {
		if news == groupRemoved {
			delete(next.tables, id)
			delete(groups, id)
		}
	}
	ids := slices.Collect(maps.Keys(groups))
	var mu sync.Mutex // guards groups, next and failures
	var failures []error
	var fetchers sync.WaitGroup
	for share := range slices.Chunk(ids, len(ids)/tablesAtOnce+1) {
		fetchers.Go(func() {
			for _, id := range share {
				table, err := m.fetchTable(ctx, id)
				mu.Lock()
				if err != nil {
					failures = append(failures, fmt.Errorf("fetching the decisions of %s: %w", id, err))
				} else {
					next.tables[id] = table
					delete(groups, id)
				}
				givesUp := len(failures) >= mostFailures
				mu.Unlock()
				if givesUp {
					return
				}
			}
		})
	}
	fetchers.Wait()
	return cmp.Or(failures...)
}

func (m *Mirror) fetchTable(ctx context.Context, group string) (*mirroredTable, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	table, err := m.client.DecisionTable(ctx, group)
	if err != nil {
		return nil, err
	}
	if !table.isWhole() {
		return nil, errors.New("the table lacks a standing that it needs")
	}
	mirrored := &mirroredTable{DecisionTable: table}
	if now := m.now(); !table.Horizon.IsZero() {
		mirrored.renewAt = now.Add(table.Horizon.Sub(now) / 2)
	}
	return mirrored, nil
}

// isWhole reports whether the table has the first standing, and each that a Span names.
func (t DecisionTable) isWhole() bool {
	for _, spans := range t.Users {
		if slices.ContainsFunc(spans, func(s Span) bool { return s.Standing < 0 || s.Standing >= len(t.Standings) }) {
			return false
		}
	}
	return len(t.Standings) > 0
}

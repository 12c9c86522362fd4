package store

import (
	"context"
	"time"
)

// Schedule is how time matters to a group. A zero time is none.
type Schedule struct {
	// FirstEnd is the earliest end of the group or of one of its entries.
	FirstEnd time.Time
	// LastBoundary is the time after which no decision changes by time alone.
	LastBoundary time.Time
	Temporary    bool
}

func (s Schedule) scheduleColumns() []any {
	return []any{millisecondsOrZero(s.FirstEnd), millisecondsOrZero(s.LastBoundary), s.Temporary}
}

// Ending is a group's FirstEnd.
type Ending struct {
	GroupID string
	At      time.Time
}

// ListEndings returns the first limit groups that have an end, earliest first.
func (s *Store) ListEndings(ctx context.Context, limit int) ([]Ending, error) {
	q := ask("SELECT group_id, first_end FROM documents WHERE first_end > 0 ORDER BY first_end, group_id LIMIT ?", limit)
	return all(ctx, s, q, func(e *Ending) []any { return []any{&e.GroupID, (*milliseconds)(&e.At)} })
}

// ListTimedGroups returns the IDs of all the groups that have a boundary after a time, and maybe more.
func (s *Store) ListTimedGroups(ctx context.Context, after time.Time) ([]string, error) {
	return all(ctx, s, ask("SELECT group_id FROM documents WHERE last_boundary > 0 AND last_boundary >= ?", after.UnixMilli()), text)
}

// ListTemporaryGroups returns, in order, up to limit IDs. A group that an earlier release stored may be among them without being temporary.
func (s *Store) ListTemporaryGroups(ctx context.Context, limit int) ([]string, error) {
	return all(ctx, s, ask("SELECT group_id FROM documents WHERE is_temporary ORDER BY group_id LIMIT ?", limit), text)
}

// millisecondsOrZero rounds up, so that a stored end never comes before the real one.
func millisecondsOrZero(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return max(t.Add(time.Millisecond-1).UnixMilli(), 1)
}

package store

import "context"

// GroupFilter narrows a list of groups. Its zero fields narrow nothing.
type GroupFilter struct {
	XUI string
	// A group matches if its label contains Text and its services share a bit with Services.
	Text     string
	Services int
}

// ListGroupIDs returns, in order, up to limit IDs of matching groups that sort later than the given ID.
func (s *Store) ListGroupIDs(ctx context.Context, filter GroupFilter, after string, limit int) ([]string, error) {
	q := ask("SELECT group_id FROM documents WHERE group_id > ?", after)
	if filter.XUI != "" {
		q.add(" AND xui = ?", filter.XUI)
	}
	if filter.Text != "" {
		q.add(" AND "+s.labelHolds, []byte(filter.Text))
	}
	if filter.Services != 0 {
		q.add(" AND services & ? <> 0", filter.Services)
	}
	q.add(" ORDER BY group_id LIMIT ?", limit)
	return all(ctx, s, q, text)
}

// FindExisting returns the given paths and group IDs that belong to a stored document.
func (s *Store) FindExisting(ctx context.Context, paths, groupIDs []string) (map[string]bool, error) {
	present := map[string]bool{}
	for column, values := range map[string][]string{"path": paths, "group_id": groupIDs} {
		for _, q := range bulk(values, "SELECT "+column+" FROM documents WHERE "+column+" IN (", "?", ", ", ")", func(v string) []any { return []any{v} }) {
			found, err := all(ctx, s, q, text)
			if err != nil {
				return nil, err
			}
			for _, value := range found {
				present[value] = true
			}
		}
	}
	return present, nil
}

// Label is the text by which a group is searched.
type Label struct{ GroupID, Text string }

// ListLabels returns, in order of ID, the labels of up to limit groups whose IDs sort later than the given
// ID.
func (s *Store) ListLabels(ctx context.Context, after string, limit int) ([]Label, error) {
	q := ask("SELECT group_id, label FROM documents WHERE group_id > ? ORDER BY group_id LIMIT ?", after, limit)
	return all(ctx, s, q, func(l *Label) []any { return []any{&l.GroupID, &l.Text} })
}

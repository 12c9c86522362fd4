package store

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// Description is a change in words, for people who read the log.
type Description struct {
	// Title says what the whole request was, if its rows do not. SystemUser is who ran it as a local command.
	Title, SystemUser string
	Summary           string
	// Users are the canonical IDs of those whom the change befell. They are written, and not read back.
	Users []string
	// Outline is read back only by ListHistory.
	Outline Outline
}

// Outline is what a document's own history says of a change. Its Text is "" if none is stored.
type Outline struct {
	Text string
	// Irreversible says that restoring the previous version would not undo the change.
	Irreversible bool
}

// Described is a change with its description.
type Described struct {
	Change
	Description
}

const describedColumns = changeColumns + ", title, account, summary"

func (d *Described) fields() []any {
	return append(d.Change.fields(), &d.Title, &d.SystemUser, &d.Summary)
}

// ChangeFilter narrows the log. Its zero fields narrow nothing.
type ChangeFilter struct{ By, User, GroupID string }

// SearchChanges returns up to limit matching changes before a revision, newest first.
func (s *Store) SearchChanges(ctx context.Context, filter ChangeFilter, before int64, limit int) ([]Described, error) {
	q := ask("SELECT "+describedColumns+" FROM changes WHERE revision < ?", before)
	if filter.User != "" {
		q = ask("SELECT "+describedColumns+" FROM mentions JOIN changes USING (revision) WHERE member = ? AND revision < ?", filter.User, before)
	}
	if filter.GroupID != "" {
		q.add(" AND group_id = ?", filter.GroupID)
	}
	if filter.By != "" {
		q.add(" AND author = ?", filter.By)
	}
	q.add(" ORDER BY revision DESC LIMIT ?", limit)
	return all(ctx, s, q, (*Described).fields)
}

// ListDescribed returns the rows from one revision up to, but without, another.
func (s *Store) ListDescribed(ctx context.Context, from, end int64) ([]Described, error) {
	q := ask("SELECT "+describedColumns+" FROM changes WHERE revision >= ? AND revision < ? ORDER BY revision", from, end)
	return all(ctx, s, q, (*Described).fields)
}

// ListUndescribed returns up to limit rows after a revision that an earlier release wrote and DescribeChanges has not had, oldest first.
func (s *Store) ListUndescribed(ctx context.Context, after int64, limit int) ([]Change, error) {
	return all(ctx, s, ask("SELECT "+changeColumns+" FROM changes WHERE request = 0 AND revision > ? ORDER BY revision LIMIT ?", after, limit), (*Change).fields)
}

// DescribeChanges gives rows their Request, SelfContained and Description. Several replicas may do so for the same rows.
func (s *Store) DescribeChanges(ctx context.Context, rows []Described) error {
	var mentions []mention
	for _, row := range rows {
		mentions = row.appendMentions(mentions, row.Revision)
	}
	tx, err := s.begin(ctx, s.dialogs, readCommitted, s.limits.step)
	if err != nil {
		return err
	}
	defer tx.end()
	err = tx.run(slices.Concat(
		[]query{ask(s.boundIdling)},
		fromRows(s.dialect, rows, "UPDATE changes SET request = v.column2, request_rows = v.column3, summary = v.column4, "+
			"outline = v.column5, irreversible = v.column6, self_contained = v.column7 FROM ",
			[]string{"bigint", "bigint", "bigint", "bytea", "bytea", "boolean", "boolean"}, " WHERE revision = v.column1",
			func(d Described) []any {
				return []any{d.Revision, d.Request.ID, d.Request.Rows, []byte(d.Summary), []byte(d.Outline.Text), d.Outline.Irreversible, d.SelfContained}
			}),
		insertMentions(s.dialect, mentions),
	)...)
	if err != nil {
		return err
	}
	return tx.commit()
}

// mention says that a row of the log befell a user.
type mention struct {
	user     string
	revision int64
}

func (d Description) appendMentions(mentions []mention, revision int64) []mention {
	for _, user := range d.Users {
		mentions = append(mentions, mention{user, revision})
	}
	return mentions
}

func insertMentions(d dialect, mentions []mention) []query {
	// In the index's order, a large import writes each of its pages once.
	slices.SortFunc(mentions, func(a, b mention) int {
		return cmp.Or(strings.Compare(a.user, b.user), cmp.Compare(a.revision, b.revision))
	})
	return fromRows(d, mentions, "INSERT INTO mentions (member, revision) SELECT * FROM ", []string{"text", "bigint"}, unlessPresent,
		func(m mention) []any { return []any{m.user, m.revision} })
}

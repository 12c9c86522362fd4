package activity

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Service reads the log of one server, and undoes its changes.
type Service struct {
	documents *xdm.Server
	users     *users.Policy
	// store is only searched: every document is read through documents.
	store *store.Store
	// describing is held while the rows of an earlier release are described.
	describing chan struct{}
}

// NewService returns the log of a server's documents.
func NewService(documents *xdm.Server, people *users.Policy, st *store.Store) *Service {
	return &Service{documents: documents, users: people, store: st, describing: make(chan struct{}, 1)}
}

// begin refuses all but an administrator with every scope, since one change may span groups, users and configuration.
func (s *Service) begin(ctx context.Context, who auth.Identity) (*xdm.Reader, error) {
	if err := who.Require(auth.GroupManagement); err != nil {
		return nil, err
	}
	if !who.Has(auth.Admin) {
		return nil, refusal.Forbidden.New("the log and undo are for administrators; a group's owner has its history, and can restore from that")
	}
	if err := who.Require(auth.AllScopes); err != nil {
		return nil, err
	}
	return s.documents.BeginReading(ctx, who)
}

// clockError is how far the clocks of replicas may differ, and so how far the log's times may be out of order.
const clockError = time.Minute

// Log returns a page of the changes that a query selects, newest first. The query's Limit is needed.
func (s *Service) Log(ctx context.Context, who auth.Identity, q client.ChangeQuery) (client.ChangePage, error) {
	r, err := s.begin(ctx, who)
	if err != nil {
		return client.ChangePage{}, err
	}
	page, err := s.search(ctx, q)
	nameOf := s.namesIn(r)
	for i := range page.Changes {
		addNames(&page.Changes[i], nameOf)
	}
	return page, err
}

// namesIn returns a function that looks up each user's name once, and only so many.
func (s *Service) namesIn(r *xdm.Reader) func(id string) string {
	const mostLookups = 1000
	names := map[string]string{}
	return func(id string) string {
		if _, known := names[id]; !known && len(names) < mostLookups {
			names[id] = s.users.Name(r, id)
		}
		return names[id]
	}
}

func addNames(change *client.Change, nameOf func(id string) string) {
	change.Summary = groups.WithNames(change.Summary, nameOf)
	for i, detail := range change.Details {
		change.Details[i] = groups.WithNames(detail, nameOf)
	}
}

func (s *Service) search(ctx context.Context, q client.ChangeQuery) (client.ChangePage, error) {
	filter, err := filterOf(q)
	if err != nil {
		return client.ChangePage{}, err
	}
	page := client.ChangePage{Changes: []client.Change{}, Incomplete: !s.describeEarlierBriefly(ctx)}
	for before := cmp.Or(q.Before, math.MaxInt64); ; {
		rows, err := s.store.SearchChanges(ctx, filter, before, q.Limit+1)
		if err != nil {
			return page, store.Unavailable(err)
		}
		for _, row := range rows {
			switch {
			case row.Revision >= before: // another row of the last change
				continue
			case row.At.Before(q.Since.Add(-clockError)):
				return page, nil
			case row.At.Before(q.Since):
			case len(page.Changes) == q.Limit:
				page.Next = page.Changes[q.Limit-1].ID
				return page, nil
			default:
				change, err := s.changeOf(ctx, row, filter.User != "" || filter.GroupID != "")
				if err != nil {
					return page, err
				}
				page.Changes = append(page.Changes, change)
			}
			before = idOf(row.Change)
		}
		if len(rows) <= q.Limit {
			return page, nil
		}
	}
}

func filterOf(q client.ChangeQuery) (store.ChangeFilter, error) {
	for _, id := range []struct{ name, text string }{{"by", q.By}, {"user", q.User}, {"group", q.Group}} {
		isServer := id.name == "by" && id.text == groups.ServerAuthor
		if err := uri.Check(id.text); err != nil && id.text != "" && !isServer {
			return store.ChangeFilter{}, refusal.BadRequest.New("%s is %.80q; %v", id.name, id.text, err)
		}
	}
	return store.ChangeFilter{By: uri.Canonical(q.By), User: uri.Canonical(q.User), GroupID: uri.Canonical(q.Group)}, nil
}

// idOf returns the ID of the change that a row is part of. A row that is not described yet is one by itself.
func idOf(row store.Change) int64 { return cmp.Or(row.Request.ID, row.Revision) }

// mostDocuments is how many of a change's documents are named.
const mostDocuments = 100

// changeOf returns the change that a row is part of. If the row was sought, it is named even in a large change.
func (s *Service) changeOf(ctx context.Context, row store.Described, wasSought bool) (client.Change, error) {
	if row.Request.Rows <= 1 {
		return summarize([]store.Described{row}), nil
	}
	rows, err := s.store.ListDescribed(ctx, row.Request.ID, row.Request.ID+min(row.Request.Rows, mostDocuments))
	if err != nil {
		return client.Change{}, store.Unavailable(err)
	}
	if len(rows) == 0 || wasSought && len(rows) > mostClauses { // the first rows may have been pruned
		others := slices.DeleteFunc(rows, func(other store.Described) bool { return other.Revision == row.Revision })
		rows = slices.Insert(others, 0, row)
	}
	return summarize(rows), nil
}

// mostClauses is how many documents a summary tells of.
const mostClauses = 3

// summarize makes one change of some of its rows.
func summarize(rows []store.Described) client.Change {
	first := rows[0]
	change := client.Change{
		ID: idOf(first.Change), By: first.By, SystemUser: first.SystemUser, At: first.At.UTC(),
		DocumentCount: int(max(first.Request.Rows, 1)), Undoes: first.Request.Undoes,
	}
	rows = rows[:min(len(rows), mostDocuments)]
	for _, row := range rows {
		change.Documents = append(change.Documents, row.Path)
		if row.GroupID != "" {
			change.Groups = append(change.Groups, row.GroupID)
		}
		if row.Request.ID == 0 {
			row.Summary = plainSummary(row.Change)
		}
		if row.Summary != "" {
			change.Details = append(change.Details, row.Summary)
		}
	}
	clauses := change.Details
	if all := len(clauses) + change.DocumentCount - len(rows); len(clauses) > mostClauses {
		clauses = append(slices.Clone(clauses[:mostClauses-1]), fmt.Sprintf("and %d more documents", all-mostClauses+1))
	}
	change.Summary = cmp.Or(strings.Join(clauses, "; "), plainSummary(first.Change))
	if first.Title != "" {
		change.Summary = first.Title + ": " + change.Summary
	}
	return change
}

// plainSummary serves where the versions are not at hand.
func plainSummary(row store.Change) string {
	return cmp.Or(row.GroupID, row.Path) + " " + string(row.Kind)
}

package groups

import (
	"context"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Query narrows and pages a list of groups. Only its Limit is needed.
type Query struct {
	// Member is a user's ID. Text is part of a group's ID or name, in any case.
	Member, Text string
	Services     rules.Services
	// After is the next of the previous page.
	After string
	Limit int
}

// label is the text in which a Query searches.
func label(g *groupdoc.Group) string {
	const longestName = 1024
	return strings.ToLower(g.ID + "\n" + g.Name[:min(len(g.Name), longestName)])
}

// EachName passes on every group's canonical ID and its name, in lower case. It checks no access.
func (s *Service) EachName(ctx context.Context, visit func(id, name string)) error {
	const page = 10_000
	for after := ""; ; {
		labels, err := s.store.ListLabels(ctx, after, page)
		if err != nil {
			return store.Unavailable(err)
		}
		for _, label := range labels {
			_, name, _ := strings.Cut(label.Text, "\n")
			visit(label.GroupID, name)
			after = label.GroupID
		}
		if len(labels) < page {
			return nil
		}
	}
}

// List returns a page of the groups that a user may read, by ID. Next is "" on the last.
func (s *Service) List(ctx context.Context, who auth.Identity, q Query) (page []View, next string, err error) {
	if err := who.Require(auth.GroupManagement); err != nil {
		return nil, "", err
	}
	if err := uri.Check(q.Member); err != nil && q.Member != "" {
		return nil, "", refusal.BadRequest.New("the member is %.80q; %v", q.Member, err)
	}
	r, err := s.documents.BeginReading(ctx, who)
	if err != nil {
		return nil, "", err
	}
	q.Text, q.Member, q.After = strings.ToLower(q.Text), uri.Canonical(q.Member), uri.Canonical(q.After)
	held, err := heldGroups(r, who, q)
	if err != nil {
		return nil, "", err
	}
	for {
		candidates, err := s.candidates(ctx, who, q, held)
		if len(candidates) == 0 {
			return page, "", err
		}
		for _, id := range candidates {
			v, found, err := match(r, who, q, id)
			switch {
			case err != nil:
				return nil, "", err
			case found && len(page) == q.Limit:
				return page, page[len(page)-1].Group.Key, nil
			case found:
				page = append(page, v)
			}
			q.After = id
		}
	}
}

// heldGroups asks the index for the groups of the query's member, or else of the user.
func heldGroups(r *xdm.Reader, who auth.Identity, q Query) ([]string, error) {
	switch {
	case q.Member != "" && !who.Is(q.Member):
		return r.ListHolders([]string{q.Member})
	case q.Member == "" && who.Has(auth.Admin|auth.Server):
		return nil, nil
	}
	return r.ListHolders(who.IDs)
}

// candidates returns the next IDs that may match, in order: of the held groups, and of those in the trees that the user reads.
func (s *Service) candidates(ctx context.Context, who auth.Identity, q Query, held []string) ([]string, error) {
	first, found := slices.BinarySearch(held, q.After)
	if found {
		first++
	}
	ids, trees := slices.Clone(held[first:min(len(held), first+q.Limit+1)]), who.IDs
	if q.Member != "" {
		trees = nil
	} else if who.Has(auth.Admin | auth.Server) {
		trees = []string{""} // which is every tree
	}
	for _, xui := range trees {
		owned, err := s.store.ListGroupIDs(ctx, store.GroupFilter{XUI: xui, Text: q.Text, Services: int(q.Services)}, q.After, q.Limit+1)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		ids = append(ids, owned...)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	return ids[:min(len(ids), q.Limit+1)], nil
}

func match(r *xdm.Reader, who auth.Identity, q Query, id string) (View, bool, error) {
	d, err := r.Find(xdm.Key{GroupID: id})
	if d == nil || !strings.Contains(d.Label, q.Text) || q.Services != 0 && q.Services&Of(d).Policy.Services == 0 {
		return View{}, false, err
	}
	v, err := viewOf(r, who, d)
	if isForbidden(err) {
		return v, false, nil
	} else if err != nil || q.Member == "" {
		return v, true, err
	}
	found, err := seesAsMember(r, who, Of(d), q.Member)
	return v, found, err
}

// seesAsMember reports whether a user could read for itself that another is in a group.
func seesAsMember(r *xdm.Reader, who auth.Identity, g *membership.Group, member string) (bool, error) {
	switch {
	case who.Is(member):
		facts, err := Facts(r, g, who.IDs)
		return facts.Member, err
	case g.HasEnded(r.Now):
		return false, nil
	case g.Temporary:
		constituents, err := membership.EnabledConstituents(library{r}, g)
		for _, constituent := range constituents {
			if seen, err := seesAsMember(r, who, constituent, member); seen || err != nil {
				return seen, err
			}
		}
		return false, err
	case xdm.ReadsTree(who, g.Owner):
		facts, err := Facts(r, g, []string{member})
		return facts.Member, err
	}
	entries := slices.DeleteFunc(g.EntriesOf([]string{member}), func(m groupdoc.Member) bool { return m.HasEnded(r.Now) })
	isOwnEntry := len(entries) > 0 && slices.ContainsFunc(entries[0].IDs, who.Is)
	facts, err := Facts(r, g, who.IDs)
	return err == nil && len(entries) > 0 && (isOwnEntry || seesMemberList(g, facts)), err
}

// IDs returns up to limit canonical IDs of all the groups. It checks no access.
func IDs(r *xdm.Reader, limit int) ([]string, error) {
	refs, err := r.ListFolder(groupdoc.AUID+"/", limit)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, ref := range refs {
		d, err := r.Find(xdm.Key{Path: ref.Path()})
		if err != nil {
			return nil, err
		} else if d != nil {
			ids = append(ids, d.GroupID)
		}
	}
	return ids, nil
}

package xdm

import (
	"context"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// GroupView is a group as one user sees it.
type GroupView struct {
	xcap.Version
	// Group is the meaning of the view, not of the whole document.
	Group *groupdoc.Group
	// Owner is "" for a user who is only a member.
	Owner    string
	MayWrite bool
	// EffectiveMembers are those of a temporary group, as far as the user may see them.
	EffectiveMembers []EffectiveMember
}

// Summary returns what a list says of the group.
func (v GroupView) Summary() client.Summary {
	s := groupedit.Summarize(v.Group)
	s.Owner, s.ETag = v.Owner, xcap.Quote(v.ETag)
	if v.Group.Temporary {
		s.EffectiveMemberCount = new(len(v.EffectiveMembers))
	}
	return s
}

// Group returns a user's view of a group.
func (s *Server) Group(ctx context.Context, who auth.Identity, id string) (GroupView, error) {
	r, d, err := s.beginWithGroup(ctx, who, id)
	if err != nil {
		return GroupView{}, err
	}
	return r.groupView(who, d)
}

func (r *reading) groupView(who auth.Identity, d *document) (GroupView, error) {
	version, err := groups{}.view(r, who, d.ref, d)
	if err != nil {
		return GroupView{}, err
	}
	view := GroupView{Version: version, Group: d.group, MayWrite: groups{}.mayWrite(who, d.ref, d) == nil}
	if version.Doc != d.xml {
		view.Group = groupdoc.Read(version.Doc, &schema.Report{})
	}
	if readsTree(who, d.XUI) {
		view.Owner = d.XUI
	}
	if d.group.Temporary {
		view.EffectiveMembers, err = r.effectiveMembers(who, d)
	}
	return view, err
}

// GroupQuery narrows and pages a list of groups. Only its Limit is needed.
type GroupQuery struct {
	// Member is a user's ID. Text is part of a group's ID or name, in any case.
	Member, Text string
	Services     rules.Services
	// After is the next of the previous page.
	After string
	Limit int
}

// label is the text in which a GroupQuery searches.
func label(g *groupdoc.Group) string {
	const longestName = 1024
	return strings.ToLower(g.ID + "\n" + g.Name[:min(len(g.Name), longestName)])
}

// groupNames returns every group's ID and name, the name in lower case.
func (s *Server) groupNames(ctx context.Context) ([]roster.Group, error) {
	const page = 10_000
	var all []roster.Group
	for after := ""; ; {
		labels, err := s.store.ListLabels(ctx, after, page)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		for _, label := range labels {
			_, name, _ := strings.Cut(label.Text, "\n")
			all, after = append(all, roster.Group{ID: label.GroupID, Name: name}), label.GroupID
		}
		if len(labels) < page {
			return all, nil
		}
	}
}

// Groups returns a page of the groups that a user may read, by ID. Next is "" on the last.
func (s *Server) Groups(ctx context.Context, who auth.Identity, q GroupQuery) (page []GroupView, next string, err error) {
	if err := who.Require(auth.GroupManagement); err != nil {
		return nil, "", err
	}
	if err := uri.Check(q.Member); err != nil && q.Member != "" {
		return nil, "", refusal.BadRequest.New("the member is %.80q; %v", q.Member, err)
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return nil, "", err
	}
	q.Text, q.Member, q.After = strings.ToLower(q.Text), uri.Canonical(q.Member), uri.Canonical(q.After)
	held, err := r.heldGroups(who, q)
	for err == nil {
		var candidates []string
		if candidates, err = r.candidates(who, q, held); len(candidates) == 0 {
			break
		}
		for _, id := range candidates {
			view, found, err := r.match(who, q, id)
			switch {
			case err != nil:
				return nil, "", err
			case found && len(page) == q.Limit:
				return page, page[len(page)-1].Group.Key, nil
			case found:
				page = append(page, view)
			}
			q.After = id
		}
	}
	if err != nil {
		return nil, "", store.Unavailable(err)
	}
	return page, "", nil
}

// heldGroups asks the index for the groups of the query's member, or else of the user.
func (r *reading) heldGroups(who auth.Identity, q GroupQuery) ([]string, error) {
	switch {
	case q.Member != "" && !who.Is(q.Member):
		return r.store.Holders(r.ctx, []string{q.Member})
	case q.Member == "" && who.Has(auth.Admin|auth.Server):
		return nil, nil
	}
	return r.store.Holders(r.ctx, who.IDs)
}

// candidates returns the next IDs that may match, in order.
func (r *reading) candidates(who auth.Identity, q GroupQuery, held []string) ([]string, error) {
	first, found := slices.BinarySearch(held, q.After)
	if found {
		first++
	}
	ids, trees := slices.Clone(held[first:min(len(held), first+q.Limit+1)]), who.IDs
	if q.Member != "" {
		trees = nil
	} else if who.Has(auth.Admin | auth.Server) {
		trees = []string{""}
	}
	for _, xui := range trees {
		owned, err := r.store.GroupIDs(r.ctx, store.GroupFilter{XUI: xui, Text: q.Text, Services: int(q.Services)}, q.After, q.Limit+1)
		if err != nil {
			return nil, err
		}
		ids = append(ids, owned...)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	return ids[:min(len(ids), q.Limit+1)], nil
}

func (r *reading) match(who auth.Identity, q GroupQuery, id string) (GroupView, bool, error) {
	d, err := r.find(key{group: id})
	if d == nil || !strings.Contains(label(d.group), q.Text) || q.Services != 0 && q.Services&d.group.Policy.Services == 0 {
		return GroupView{}, false, err
	}
	view, err := r.groupView(who, d)
	if isForbidden(err) {
		return view, false, nil
	} else if err != nil || q.Member == "" {
		return view, true, err
	}
	found, err := r.seesAsMember(who, d, q.Member)
	return view, found, err
}

// seesAsMember reports whether a user could read for itself that another is in a group.
func (r *reading) seesAsMember(who auth.Identity, d *document, member string) (bool, error) {
	switch {
	case who.Is(member):
		facts, err := r.facts(d, who.IDs)
		return facts.Member, err
	case d.group.Temporary:
		constituents, err := r.enabledConstituents(d)
		for _, constituent := range constituents {
			if seen, err := r.seesAsMember(who, constituent, member); seen || err != nil {
				return seen, err
			}
		}
		return false, err
	case readsTree(who, d.XUI):
		facts, err := r.facts(d, []string{member})
		return facts.Member, err
	}
	view, err := r.groupView(who, d)
	if isForbidden(err) {
		return false, nil
	}
	return err == nil && len(view.Group.EntriesOf([]string{member})) > 0, err
}

package xdm

import (
	"cmp"
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Permissions is what one user may do in one group.
type Permissions struct {
	// Group is the ID as its document writes it.
	Group  string
	Member bool
	// ETag is that of the asker's view of the group; "" if it has none.
	ETag string
	// Decisions go with groupdoc.Actions.
	Decisions []rules.Decision
}

// Permissions decides every action for a user. The asker is that user, the
// group's owner, a server or an administrator.
func (s *Server) Permissions(ctx context.Context, who auth.Identity, groupID, user string) (Permissions, error) {
	r, d, err := s.beginWithGroup(ctx, who, groupID)
	if err != nil {
		return Permissions{}, err
	}
	facts, err := r.factsFor(who, d, user)
	if err != nil {
		return Permissions{}, err
	}
	p := Permissions{Group: d.group.ID, Member: facts.Member, Decisions: decideAll(d, facts)}
	view, err := groups{}.view(r, who, d.ref, d)
	if p.ETag = view.ETag; isForbidden(err) {
		return p, nil
	}
	return p, err
}

func decideAll(d *document, facts rules.Facts) []rules.Decision {
	decisions := make([]rules.Decision, len(groupdoc.Actions))
	for i, action := range groupdoc.Actions {
		decisions[i] = d.group.Policy.Decide(action, facts)
	}
	return decisions
}

// factsAbout counts all of the asker's IDs when it asks about itself.
func (r *reading) factsAbout(who auth.Identity, d *document, id string) (rules.Facts, error) {
	if who.Is(id) {
		return r.facts(d, who.IDs)
	}
	return r.facts(d, []string{id})
}

// GroupFor returns the asker's view of a group, and the facts about a user; about the asker itself if that is "".
func (s *Server) GroupFor(ctx context.Context, who auth.Identity, ref xcap.Ref, user string) (GroupView, rules.Facts, error) {
	at, err := targetOf(who, ref)
	if err != nil {
		return GroupView{}, rules.Facts{}, err
	} else if at.usage != groupsUsage {
		return GroupView{}, rules.Facts{}, xcap.NoDocument(ref)
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return GroupView{}, rules.Facts{}, err
	}
	_, d, err := r.read(xcap.Caller{Identity: who}, at)
	if err != nil {
		return GroupView{}, rules.Facts{}, err
	}
	facts, err := r.factsFor(who, d, cmp.Or(user, who.Name()))
	if err != nil {
		return GroupView{}, facts, err
	} else if user == "" && !facts.Member {
		return GroupView{}, facts, refusal.BadRequest.New("%s is no member of the group; name one with user", who.Name())
	}
	view, err := r.groupView(who, d)
	return view, facts, err
}

// beginWithGroup finds a group, without yet asking whether the user may read it.
func (s *Server) beginWithGroup(ctx context.Context, who auth.Identity, id string) (*reading, *document, error) {
	at, err := targetOf(who, GroupRef(id))
	if err != nil {
		return nil, nil, err
	}
	r, err := s.beginReading(ctx)
	if err != nil {
		return nil, nil, err
	}
	d, err := r.at(at)
	if err == nil && d == nil {
		err = noGroup(id)
	}
	return r, d, err
}

func noGroup(id string) error { return refusal.NotFound.New("there is no group %.200s", id) }

// factsFor gathers the facts about a user, for one who may know them.
func (r *reading) factsFor(who auth.Identity, d *document, user string) (rules.Facts, error) {
	id := uri.Canonical(user)
	if who.Is(id) {
		return r.facts(d, who.IDs)
	}
	if !readsTree(who, d.XUI) {
		return rules.Facts{}, refusal.Forbidden.New("%s may ask only about itself in this group", who.Name())
	}
	if err := uri.Check(user); err != nil {
		return rules.Facts{}, refusal.BadRequest.New("the user is %.80q; %v", user, err)
	}
	if err := r.requireSightOfConstituents(who, d); err != nil {
		return rules.Facts{}, err
	}
	return r.facts(d, []string{id})
}

// requireSightOfConstituents keeps a temporary group from being a window on its constituents' members.
func (r *reading) requireSightOfConstituents(who auth.Identity, d *document) error {
	constituents, err := r.enabledConstituents(d)
	if err != nil {
		return err
	}
	for _, constituent := range constituents {
		view, err := groups{}.view(r, who, constituent.ref, constituent)
		if err != nil && !isForbidden(err) {
			return err
		}
		// A member's whole view names the external lists, but not who is in them.
		hidesLists := len(constituent.group.Externals) > 0 && !readsTree(who, constituent.XUI)
		if view.Doc != constituent.xml || hidesLists {
			return refusal.Forbidden.New("%s may not see the members of the constituent %s", who.Name(), constituent.group.ID)
		}
	}
	return nil
}

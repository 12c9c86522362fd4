package groups

import (
	"cmp"
	"context"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Permissions is what one user may do in one group.
type Permissions struct {
	// Group is the ID as its document writes it, and User the ID as it was asked about.
	Group, User string
	Member      bool
	// ETag is that of the asker's view of the group; "" if it has none.
	ETag string
	// Decisions go with groupdoc.Actions.
	Decisions []rules.Decision
}

// Permissions decides every action for a user. The asker is that user, the
// group's owner, a server or an administrator.
func (s *Service) Permissions(ctx context.Context, who auth.Identity, groupID, user string) (Permissions, error) {
	r, d, err := s.begin(ctx, who, groupID)
	if err != nil {
		return Permissions{}, err
	}
	facts, err := s.Policy.factsFor(r, who, Of(d), user)
	if err != nil {
		return Permissions{}, err
	}
	version, err := view(r, who, d.Ref, d)
	if err != nil && !isForbidden(err) {
		return Permissions{}, err
	}
	decisions, err := s.Policy.decideWithProfiles(r, Of(d), facts)
	return Permissions{Group: Of(d).ID, User: user, Member: facts.Member, ETag: version.ETag, Decisions: decisions}, err
}

// MembersPermissions is Permissions for up to limit effective members whose canonical IDs sort after
// one. An asker who may ask only about itself gets only itself. Next is "" on the last page.
func (s *Service) MembersPermissions(ctx context.Context, who auth.Identity, groupID, after string, limit int) (page []Permissions, next string, err error) {
	r, d, err := s.begin(ctx, who, groupID)
	if err != nil {
		return nil, "", err
	}
	version, err := view(r, who, d.Ref, d)
	if err != nil {
		return nil, "", err
	}
	users, _, err := membersOpenTo(r, who, Of(d))
	if err != nil {
		return nil, "", err
	}
	users = slices.DeleteFunc(users, func(id string) bool { return id <= after })
	slices.Sort(users)
	if len(users) > limit {
		users, next = users[:limit], users[limit-1]
	}
	for _, user := range users {
		facts, decisions, err := s.Policy.decideFor(r, who, Of(d), user)
		if err != nil {
			return nil, "", err
		} else if facts.Member {
			page = append(page, Permissions{Group: Of(d).ID, User: user, Member: true, ETag: version.ETag, Decisions: decisions})
		}
	}
	return page, next, nil
}

// decideFor decides every action for a user about whom the asker is known to be allowed to ask.
func (p Policy) decideFor(r *xdm.Reader, who auth.Identity, g *membership.Group, id string) (rules.Facts, []rules.Decision, error) {
	facts, err := p.factsWithSuspension(r, who, g, id)
	if err != nil {
		return facts, nil, err
	}
	decisions, err := p.decideWithProfiles(r, g, facts)
	return facts, decisions, err
}

// decideAll gives the group's own answers, which go with groupdoc.Actions.
func decideAll(g *membership.Group, facts rules.Facts) []rules.Decision {
	decisions := make([]rules.Decision, len(groupdoc.Actions))
	for i, action := range groupdoc.Actions {
		decisions[i] = g.Policy.Decide(action, facts)
	}
	return decisions
}

// factsAbout counts all of the asker's IDs when it asks about itself. It leaves out whether the user is suspended.
func factsAbout(r *xdm.Reader, who auth.Identity, g *membership.Group, id string) (rules.Facts, error) {
	if who.Is(id) {
		return Facts(r, g, who.IDs)
	}
	return Facts(r, g, []string{id})
}

// factsFor is factsWithSuspension for an asker whose right to know is not yet checked.
func (p Policy) factsFor(r *xdm.Reader, who auth.Identity, g *membership.Group, user string) (rules.Facts, error) {
	id := uri.Canonical(user)
	if !who.Is(id) {
		if !xdm.ReadsTree(who, g.Owner) {
			return rules.Facts{}, refusal.Forbidden.New("%s may ask only about itself in this group", who.Name())
		}
		if err := uri.Check(user); err != nil {
			return rules.Facts{}, refusal.BadRequest.New("the user is %.80q; %v", user, err)
		}
		if err := requireVisibleConstituents(r, who, g); err != nil {
			return rules.Facts{}, err
		}
	}
	return p.factsWithSuspension(r, who, g, id)
}

// requireVisibleConstituents keeps a temporary group from being a window on its constituents' members.
func requireVisibleConstituents(r *xdm.Reader, who auth.Identity, g *membership.Group) error {
	constituents, err := membership.EnabledConstituents(library{r}, g)
	if err != nil {
		return err
	}
	for _, constituent := range constituents {
		d, err := r.Find(xdm.Key{GroupID: constituent.Key})
		if d == nil {
			return cmp.Or(err, noGroup(constituent.ID))
		}
		version, err := view(r, who, d.Ref, d)
		if err != nil && !isForbidden(err) {
			return err
		}
		// A member's whole view names the external lists, but not who is in them.
		hidesLists := len(constituent.Externals) > 0 && !xdm.ReadsTree(who, constituent.Owner)
		if version.Doc != d.XML || hidesLists {
			return refusal.Forbidden.New("%s may not see the members of the constituent %s", who.Name(), constituent.ID)
		}
	}
	return nil
}

// KeyMaterial returns a group's key in a message that only one member can open; "" if there is none for it.
type KeyMaterial func(r *xdm.Reader, groupID string, userIDs []string) string

// ManagementObject returns the object of the group at an address, for a user; for the asker itself if that is "".
func (s *Service) ManagementObject(ctx context.Context, who auth.Identity, ref xcap.Ref, user string, material KeyMaterial) (*mo.Node, error) {
	at, err := s.documents.Target(who, ref)
	if err != nil {
		return nil, err
	}
	r, err := s.documents.BeginReading(ctx, who)
	if err != nil {
		return nil, err
	}
	_, d, err := r.Read(xcap.Caller{Identity: who}, at)
	if Of(d) == nil || err != nil {
		return nil, cmp.Or(err, xcap.NoDocument(ref))
	}
	facts, err := s.Policy.factsFor(r, who, Of(d), cmp.Or(user, who.Name()))
	if err != nil {
		return nil, err
	} else if user == "" && !facts.Member {
		return nil, refusal.BadRequest.New("%s is no member of the group; name one with user", who.Name())
	}
	v, err := viewOf(r, who, d)
	if err != nil {
		return nil, err
	}
	ids := who.IDs
	if user != "" {
		ids = []string{uri.Canonical(user)}
	}
	return mo.FromGroup(v.Group, facts, material(r, d.GroupID, ids))
}

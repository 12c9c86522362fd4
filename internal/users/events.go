package users

import (
	"maps"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/configdoc/starter"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
)

// mostUsersOfAChange is how many users' profiles one change may be reported for. Beyond it, the watcher is told to read all again.
const mostUsersOfAChange = 20_000

// profileEvents tells a watcher of each profile that differs between the moment before a change and the present.
func (p *Policy) profileEvents(a xdm.Aftermath) ([]xdm.Event, error) {
	if a.Who.Require(auth.ConfigManagement) != nil {
		return nil, nil
	}
	if a.Changed.AUID == userdoc.SuspensionKind.AUID {
		return suspensionEvents(a)
	}
	derives, err := HasTemplates(a.Present)
	if err != nil || !derives && a.Changed.AUID != userdoc.TemplateKind.AUID {
		return nil, err
	}
	groupIDs, err := groupsChangedBy(a)
	if err != nil {
		return nil, err
	}
	concerned, err := p.usersConcerned(a, groupIDs)
	if err != nil {
		return nil, err
	}
	if len(concerned) > mostUsersOfAChange {
		return a.TellToReadAll(), nil
	}
	if a.IsReplay && a.ReadsAll && !a.Who.Has(auth.Admin) {
		// A call server may read who is in a group, but not its history.
		if hasLeft, err := anyHasLeft(a, concerned, groupIDs); hasLeft || err != nil {
			return a.TellToReadAll(), err
		}
	}
	var events []xdm.Event
	for _, user := range concerned {
		more, err := p.eventsOfUser(a, user, groupIDs)
		if err != nil {
			return nil, err
		}
		events = append(events, more...)
	}
	return events, nil
}

// anyHasLeft reports whether one of some users is now in none of the groups that a change altered.
func anyHasLeft(a xdm.Aftermath, users, groupIDs []string) (bool, error) {
	members := map[string]place{}
	for _, id := range groupIDs {
		places, err := placesIn(a, a.Present, id)
		if err != nil {
			return false, err
		}
		maps.Copy(members, places)
	}
	return len(groupIDs) > 0 && slices.ContainsFunc(users, func(id string) bool { return members[id] == place{} }), nil
}

// groupsChangedBy returns the groups whose members a change may have altered, with the temporary groups that they were or are in.
func groupsChangedBy(a xdm.Aftermath) ([]string, error) {
	direct, err := a.Groups()
	if err != nil {
		return nil, err
	}
	ids := slices.Clone(direct)
	for _, id := range direct {
		for _, r := range []*xdm.Reader{a.Before, a.After} {
			g, err := groups.Library(r).Group(id)
			if err != nil {
				return nil, err
			}
			if g != nil && g.RegroupedInto != "" {
				ids = append(ids, g.RegroupedInto)
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// usersConcerned returns those whose profiles the watcher follows and the change may have altered.
func (p *Policy) usersConcerned(a xdm.Aftermath, groupIDs []string) ([]string, error) {
	kind, isConfiguration := configdoc.KindByAUID(a.Changed.AUID)
	isOfOneUser := a.Changed.AUID == userdoc.RecordKind.AUID || isConfiguration && kind.Class == configdoc.ProfileClass
	isOfAll := a.Changed.AUID == userdoc.TemplateKind.AUID || a.Changed == configuration.DefaultInitial()
	switch {
	case isOfOneUser && a.ReadsAll:
		who, err := p.findPerson(a.Present, a.Changed.XUI)
		return append(who.otherIDs(), who.ID), err // its other IDs share its template
	case isOfAll && a.ReadsAll:
		return p.usersOfSharedDocument(a)
	case isOfAll || isOfOneUser:
		return a.Who.IDs, nil
	}
	concerned := map[string]bool{}
	for _, id := range groupIDs {
		if err := addDifferingMembers(a, id, concerned); err != nil {
			return nil, err
		}
	}
	return slices.Sorted(maps.Keys(concerned)), nil
}

// usersOfSharedDocument returns every ID that a changed template or default initial configuration may concern.
func (p *Policy) usersOfSharedDocument(a xdm.Aftermath) ([]string, error) {
	before, after, err := a.Versions()
	if err != nil {
		return nil, err
	}
	isTemplate := a.Changed.AUID == userdoc.TemplateKind.AUID
	if !isTemplate && configuration.AddressesOf(before) == configuration.AddressesOf(after) {
		return nil, nil
	}
	// The default's coming or going starts or stops all derivation.
	concernsAll := !isTemplate || a.Changed.Name == userdoc.DefaultTemplate && (before == nil || after == nil)
	everyone, err := p.listEveryone(a.Present)
	var ids []string
	for _, user := range everyone {
		if concernsAll || user.isOtherID || user.TemplateName() == a.Changed.Name {
			ids = append(ids, user.ID)
		}
	}
	slices.Sort(ids)
	return ids, err
}

// place is all that one member's profile takes from a group.
type place struct {
	listing
	memberName string
}

// addDifferingMembers adds the users for whom a group is not the same after a change as before it.
func addDifferingMembers(a xdm.Aftermath, groupID string, differing map[string]bool) error {
	before, err := placesIn(a, a.Before, groupID)
	if err != nil {
		return err
	}
	after, err := placesIn(a, a.After, groupID)
	for _, places := range []map[string]place{before, after} {
		for id := range places {
			if before[id] != after[id] {
				differing[id] = true
			}
		}
	}
	return err
}

// placesIn returns the place in a group of each member that the watcher follows.
func placesIn(a xdm.Aftermath, r *xdm.Reader, groupID string) (map[string]place, error) {
	g, err := groups.Library(r).Group(groupID)
	if g == nil {
		return nil, err
	}
	var members []string
	if a.ReadsAll {
		members, err = membership.Members(groups.Library(r), g, time.Time{})
	} else {
		members, err = membersAmong(r, g, a.Who.IDs)
	}
	places, l := make(map[string]place, len(members)), listingOf(g)
	for _, id := range members {
		places[id] = place{l, entryName(g, id)}
	}
	return places, err
}

func membersAmong(r *xdm.Reader, g *membership.Group, ids []string) ([]string, error) {
	var members []string
	for _, id := range ids {
		facts, err := groups.Facts(r, g, []string{id})
		if err != nil {
			return nil, err
		}
		if facts.Member {
			members = append(members, id)
		}
	}
	return members, nil
}

// eventsOfUser compares one user's profiles. Their groups before the change are sought among the present
// ones and the changed ones: one that the user has left since has a change of its own, which tells of that.
func (p *Policy) eventsOfUser(a xdm.Aftermath, user string, changedGroups []string) ([]xdm.Event, error) {
	kinds := slices.DeleteFunc(configdoc.KindsOf(configdoc.ProfileClass), func(kind *configdoc.Kind) bool {
		return a.IsTold(configuration.ProfileRef(kind, user))
	})
	if len(kinds) == 0 {
		return nil, nil
	}
	holders, err := a.Present.ListHolders([]string{user})
	if err != nil {
		return nil, err
	}
	is, err := p.findPersonAmong(a.Present, user, holders)
	if err != nil {
		return nil, err
	}
	was, err := p.findPersonAmong(a.Before, user, slices.Compact(slices.Sorted(slices.Values(slices.Concat(holders, changedGroups)))))
	if err != nil {
		return nil, err
	}
	var events []xdm.Event
	for _, kind := range kinds {
		differs, err := profileDiffers(a, kind, was, is)
		if err != nil {
			return nil, err
		} else if !differs {
			continue
		}
		more, err := a.Tell(configuration.ProfileRef(kind, user))
		if err != nil {
			return nil, err
		}
		events = append(events, more...)
	}
	return events, nil
}

// profileDiffers reports whether what is derived at a user's index 0 differs. A profile that is stored there has events of its own.
func profileDiffers(a xdm.Aftermath, kind *configdoc.Kind, was, is person) (bool, error) {
	storedNow, err := configuration.StoredProfiles(a.Present, kind, is.ID)
	if err != nil {
		return false, err
	}
	storedBefore := storedNow
	if a.Changed.AUID == kind.AUID && a.Changed.XUI == is.ID {
		if storedBefore, err = configuration.StoredProfiles(a.Before, kind, is.ID); err != nil {
			return false, err
		}
	}
	if slices.ContainsFunc(storedNow, func(d *xdm.Document) bool { return d.Ref == configuration.ProfileRef(kind, is.ID) }) {
		return false, nil
	}
	derive := func(r *xdm.Reader, who person, stored []*xdm.Document) (*starter.Profile, error) {
		if len(stored) > 0 {
			return nil, nil
		}
		return who.profile(r, kind)
	}
	before, err := derive(a.Before, was, storedBefore)
	if err != nil {
		return false, err
	}
	now, err := derive(a.Present, is, storedNow)
	if err != nil || before.Equal(now) {
		return false, err
	}
	// Two sets of rights may differ only in elements that this service lacks.
	return before == nil || now == nil || before.User != now.User || !slices.Equal(before.Groups, now.Groups) || before.Text() != now.Text(), nil
}

// suspensionEvents tells of the profiles whose Status a suspension or a resumption has changed. The user's own watch has ended.
func suspensionEvents(a xdm.Aftermath) ([]xdm.Event, error) {
	if !a.ReadsAll {
		return nil, nil
	}
	before, after, err := a.Versions()
	if err != nil {
		return nil, err
	}
	was, is := suspendedIDs(before), suspendedIDs(after)
	var events []xdm.Event
	for _, id := range slices.Concat(was, is) {
		if slices.Contains(was, id) && slices.Contains(is, id) {
			continue
		}
		for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
			more, err := statusEvents(a, kind, id)
			if err != nil {
				return nil, err
			}
			events = append(events, more...)
		}
	}
	return events, nil
}

func suspendedIDs(d *xdm.Document) []string {
	if s := meaningOf[*suspension](d); s != nil && s.IsActive() {
		return s.IDs
	}
	return nil
}

// statusEvents has one event for a derived profile. Only a call server sees a stored one change.
func statusEvents(a xdm.Aftermath, kind *configdoc.Kind, user string) ([]xdm.Event, error) {
	stored, err := configuration.StoredProfiles(a.Present, kind, user)
	if err != nil {
		return nil, err
	}
	if len(stored) == 0 {
		events, err := a.Tell(configuration.ProfileRef(kind, user))
		return slices.DeleteFunc(events, func(e xdm.Event) bool { return e.ETag == "" }), err
	}
	if !a.Who.Has(auth.Server) {
		return nil, nil
	}
	var events []xdm.Event
	for _, d := range stored {
		more, err := a.Tell(d.Ref)
		if err != nil {
			return nil, err
		}
		events = append(events, more...)
	}
	return events, nil
}

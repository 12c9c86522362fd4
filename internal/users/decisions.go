package users

import (
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
)

// mostGroupsOfAChange is how many groups' decisions one change may be reported for. Beyond it, the watcher is told to read all again.
const mostGroupsOfAChange = 20_000

// decisionEvents tells a call server of each group whose decisions a change to another document may have altered.
func (p *Policy) decisionEvents(a xdm.Aftermath) ([]xdm.Event, error) {
	if !a.ReadsAll || a.Who.Require(auth.GroupManagement) != nil {
		return nil, nil
	}
	ids, err := groupsDecidedBy(a)
	switch {
	case err != nil:
		return nil, err
	case len(ids) > mostGroupsOfAChange:
		return a.TellToReadAll(), nil
	case len(ids) == 0 && a.Changed.AUID == userdoc.SuspensionKind.AUID && a.Who.Require(auth.ConfigManagement) != nil:
		// The user is in no group, and this watcher gets no event for the suspension's own document.
		return []xdm.Event{{Decisions: true}}, nil
	}
	return a.TellOfDecisions(ids)
}

// groupsDecidedBy goes by the present groups: one that has changed since has an event of its own.
func groupsDecidedBy(a xdm.Aftermath) ([]string, error) {
	kind, isConfiguration := configdoc.KindByAUID(a.Changed.AUID)
	switch {
	case a.Changed.AUID == groupdoc.AUID || a.Changed.AUID == reslist.AUID:
		return linkedGroups(a)
	case a.Changed.AUID == userdoc.TemplateKind.AUID:
		return groups.IDs(a.Present, mostGroupsOfAChange+1)
	case a.Changed.AUID == userdoc.RecordKind.AUID, isConfiguration && kind.Class == configdoc.ProfileClass:
		return a.Present.ListHolders([]string{a.Changed.XUI})
	case a.Changed.AUID == userdoc.SuspensionKind.AUID:
		before, after, err := a.Versions()
		if err != nil {
			return nil, err
		}
		return a.Present.ListHolders(slices.Concat(suspendedIDs(before), suspendedIDs(after)))
	}
	return nil, nil
}

// linkedGroups returns the changed group, or those that name the changed lists, with their temporary groups and constituents.
func linkedGroups(a xdm.Aftermath) ([]string, error) {
	direct, err := a.Groups()
	if err != nil {
		return nil, err
	}
	ids := slices.Clone(direct)
	for _, id := range direct {
		g, err := groups.Library(a.Present).Group(id)
		if err != nil {
			return nil, err
		} else if g == nil {
			continue
		}
		if g.RegroupedInto != "" {
			ids = append(ids, g.RegroupedInto)
		}
		// Their decisions ahead rest on when the temporary group ends.
		ids = append(ids, g.Constituents...)
	}
	return ids, nil
}

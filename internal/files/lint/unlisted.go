package lint

import (
	"slices"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
)

// serviceUser is a canonical ID in one service.
type serviceUser struct {
	service configdoc.Service
	id      string
}

// unlistedGroups finds the groups that hold a user and that none of its profiles of their service names.
// It returns them by the source of the user's first stored profile. A temporary group is announced by its constituents.
func (c *catalogue) unlistedGroups() map[int][]*groupdoc.Group {
	if !c.complete || len(c.profiles) == 0 {
		return nil
	}
	named := map[serviceUser][]string{}
	for _, p := range c.profiles {
		user := serviceUser{p.Service, p.ids()[0]}
		for _, group := range p.Groups {
			named[user] = append(named[user], uri.Canonical(group.ID))
		}
	}
	holders, unlisted := c.holders(), map[int][]*groupdoc.Group{}
	judged := map[serviceUser]bool{}
	for _, p := range c.profiles {
		ids := p.ids()
		user := serviceUser{p.Service, ids[0]}
		if p.tree == "" || judged[user] {
			continue
		}
		judged[user] = true
		for _, group := range slices.Concat(holders[ids[0]], holders[ids[1]]) {
			isOfService := group.Policy.Services&p.Service.Set() != 0
			if isOfService && !slices.Contains(named[user], group.Key) && c.lacks(group.ID) {
				named[user] = append(named[user], group.Key) // it is reported once
				unlisted[p.source] = append(unlisted[p.source], group)
			}
		}
	}
	return unlisted
}

// holders returns the ordinary groups of each canonical ID, but for those that a roster may change.
func (c *catalogue) holders() map[string][]*groupdoc.Group {
	holders := map[string][]*groupdoc.Group{}
	for _, group := range c.sortedGroups() {
		if group.Temporary || c.elsewhere[group.Key] {
			continue
		}
		for _, id := range slices.Concat(c.usersOf(group)...) {
			holders[id] = append(holders[id], group)
		}
	}
	return holders
}

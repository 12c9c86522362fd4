package users

import (
	"cmp"
	"slices"

	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
)

// person is all that is known of one ID.
type person struct {
	userdoc.Record
	hasRecord bool
	// template is nil if the server has none.
	template  *template
	suspended bool
	// groups are all that hold the user, by ID.
	groups []*membership.Group
}

func (who person) exists() bool { return who.hasRecord || len(who.groups) > 0 }

// name is that in the record, or else the first in an entry.
func (who person) name() string {
	name := who.Name
	for _, g := range who.groups {
		if name != "" {
			break
		}
		name = entryName(g, who.ID)
	}
	return name
}

func entryName(g *membership.Group, id string) string {
	if entries := g.EntriesOf([]string{id}); len(entries) > 0 && !g.Temporary {
		return entries[0].Name()
	}
	return ""
}

// findPerson reads a canonical ID's record and groups.
func (p *Policy) findPerson(r *xdm.Reader, id string) (person, error) {
	holders, err := r.ListHolders([]string{id})
	if err != nil {
		return person{}, err
	}
	return p.findPersonAmong(r, id, holders)
}

// findPersonAmong is findPerson where the user's groups are among some sorted IDs.
func (p *Policy) findPersonAmong(r *xdm.Reader, id string, candidates []string) (who person, err error) {
	if who.Record, who.hasRecord, err = findRecord(r, id); err != nil {
		return who, err
	}
	ids := []string{id}
	if who.suspended, err = p.IsSuspended(r, ids); err != nil {
		return who, err
	}
	for _, candidate := range candidates {
		g, err := groups.Library(r).Group(candidate)
		if err != nil {
			return who, err
		} else if g == nil {
			continue // a document of lists, or a group that is gone
		}
		facts, err := groups.Facts(r, g, ids)
		if err != nil {
			return who, err
		}
		if facts.Member {
			who.groups = append(who.groups, g)
		}
	}
	who.template, err = templateOf(r, cmp.Or(who.belongsTo(), id))
	return who, err
}

// belongsTo returns the user whose MCVideo or MCData ID this is, or "" if it is a user in its own right. It is that if it has a record,
// an entry of its own or a place in a list, or if entries give it to two users. So whoever writes an entry cannot claim another user's ID.
func (who person) belongsTo() (user string) {
	if who.hasRecord {
		return ""
	}
	for _, g := range who.groups {
		if g.Temporary {
			continue
		}
		entries := g.EntriesOf([]string{who.ID})
		if len(entries) == 0 || entries[0].IDs[0] == who.ID || user != "" && user != entries[0].IDs[0] {
			return ""
		}
		user = entries[0].IDs[0]
	}
	return user
}

// otherIDs returns the MCVideo and MCData IDs in the user's own entries. Some may be users in their own right.
func (who person) otherIDs() []string {
	var others []string
	for _, g := range who.groups {
		for _, entry := range g.EntriesOf([]string{who.ID}) {
			if entry.IDs[0] == who.ID {
				others = append(others, entry.IDs[1:]...)
			}
		}
	}
	slices.Sort(others)
	return slices.Compact(others)
}

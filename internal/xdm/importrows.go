package xdm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// roster is what the rows of an import say of one group.
type roster struct {
	id      string
	change  client.GroupChange
	members []client.Member
	// at holds each member's place, by canonical ID.
	at    map[string]int
	prune bool
}

func (p *plan) addRows(rows []client.Row, prune bool) {
	rosters := map[string]*roster{}
	for i, row := range rows {
		source, id := cmp.Or(row.Source, fmt.Sprint("row ", i+1)), uri.Canonical(row.Group)
		err := checkRow(row)
		if err == nil && rosters[id] == nil {
			rosters[id] = &roster{id: row.Group, at: map[string]int{}, prune: prune}
			it := item{source: source, group: id, anywhere: true, edit: rosters[id].edit}
			if it.at, err = writableTarget(p.admin, xcap.Ref{AUID: groupdoc.AUID, XUI: p.owner, Name: row.Group}); err == nil {
				p.items = append(p.items, it)
			}
		}
		if err == nil {
			err = rosters[id].add(row)
		}
		if err != nil {
			p.note(source, err)
		}
	}
}

func checkRow(row client.Row) error {
	if err := uri.Check(row.Group); err != nil {
		return refusal.BadRequest.New("the group is %.80q; %v", row.Group, err)
	}
	if err := uri.Check(row.Member); err != nil && row.Member != "" {
		return refusal.BadRequest.New("the member is %.80q; %v", row.Member, err)
	}
	if row.Priority != nil && (*row.Priority < 0 || *row.Priority > 255) {
		return refusal.BadRequest.New("the priority is %d; it must be from 0 to 255", *row.Priority)
	}
	_, err := groupedit.ServicesNamed(row.Services...)
	return err
}

func (r *roster) add(row client.Row) error {
	r.change.Services = union(r.change.Services, row.Services)
	if !agree(&r.change.Name, given(row.GroupName)) {
		return refusal.BadRequest.New("an earlier row gives %s another name; keep one", r.id)
	}
	if row.Member == "" {
		return nil
	}
	id := uri.Canonical(row.Member)
	if _, listed := r.at[id]; !listed {
		r.at[id], r.members = len(r.members), append(r.members, client.Member{ID: row.Member})
	}
	m := &r.members[r.at[id]]
	if !agree(&m.Name, given(row.Name)) || !agree(&m.Priority, row.Priority) || !agree(&m.ParticipantType, given(row.ParticipantType)) {
		return refusal.BadRequest.New("an earlier row says otherwise of %s in %s; keep one", row.Member, r.id)
	}
	return nil
}

func given(cell string) *string {
	if cell == "" {
		return nil
	}
	return &cell
}

// agree takes a value, if there is one, unless another is known.
func agree[T comparable](known **T, value *T) bool {
	*known = cmp.Or(*known, value)
	return value == nil || **known == *value
}

// edit never takes a service from a group: a roster may be a part of the whole.
func (r *roster) edit(current *xcap.Version) (*xmldoc.Document, error) {
	change := r.change
	if current == nil {
		change.Members = r.members
		return groupedit.New(client.NewGroup{ID: r.id, GroupChange: change})
	}
	if groupdoc.IsTemporary(current.Doc) && len(r.members) > 0 {
		return nil, refusal.Conflict.New("%s is a temporary group; add the members to one of its constituents", r.id)
	}
	if change.Services != nil {
		change.Services = union(slices.Clone(groupedit.ServiceNames(groupdoc.ServicesOf(current.Doc))), change.Services)
	}
	doc, err := groupedit.Change(current.Doc, change)
	if err != nil {
		return nil, err
	}
	return groupedit.PutMembers(doc, r.members, r.prune)
}

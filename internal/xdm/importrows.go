package xdm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/schema"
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
	at     map[string]int
	prune  bool
	limits xmldoc.Limits
	warn   func(message string)
}

func (p *plan) addRows(rows []client.Row, prune bool, limits xmldoc.Limits) {
	rosters, documents := map[string]*roster{}, map[string]int{}
	for i, it := range p.items {
		documents[it.group] = i
	}
	for i, row := range rows {
		source, id := cmp.Or(row.Source, fmt.Sprint("row ", i+1)), uri.Canonical(row.Group)
		err := checkRow(row)
		if err == nil && rosters[id] == nil {
			rosters[id] = &roster{id: row.Group, at: map[string]int{}, prune: prune, limits: limits, warn: func(message string) { p.warn(source, message) }}
			it := item{source: source, group: id, anywhere: true, edit: rosters[id].edit}
			if place, hasDocument := documents[id]; hasDocument {
				p.items[place].edit = rosters[id].after(p.items[place].edit)
			} else if it.at, err = writableTarget(p.admin, xcap.Ref{AUID: groupdoc.AUID, XUI: p.owner, Name: row.Group}); err == nil {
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

// after makes one write of a document and its rows, so that no half-way version is stored.
func (r *roster) after(document xcap.Edit) xcap.Edit {
	return func(current *xcap.Version) (*xmldoc.Document, error) {
		doc, err := document(current)
		if err != nil {
			return nil, err
		}
		var report schema.Report
		if groupdoc.Schema.Validate(doc, &report); report.Has(schema.Invalid) {
			return doc, nil // for the write to refuse
		}
		return r.edit(&xcap.Version{Doc: doc})
	}
}

// edit holds the group to the limits of one sent as XML.
func (r *roster) edit(current *xcap.Version) (*xmldoc.Document, error) {
	doc, err := r.apply(current)
	if err != nil {
		return nil, err
	}
	return xcap.ParseDocument(doc.String(), r.limits)
}

// apply never takes a service from a group: a roster may be a part of the whole.
func (r *roster) apply(current *xcap.Version) (*xmldoc.Document, error) {
	change := r.change
	if current == nil {
		change.Members = r.members
		return groupedit.New(client.NewGroup{ID: r.id, GroupChange: change})
	}
	if change.Services != nil {
		had := groupedit.ServiceNames(groupdoc.ServicesOf(current.Doc))
		if change.Services = union(slices.Clone(had), change.Services); len(change.Services) > len(had) {
			r.warn(r.id + " gains a service, but its rules stay as they are; see with gms check that they grant that service's calls")
		}
	}
	doc, err := groupedit.Change(current.Doc, change)
	if err != nil {
		return nil, err
	}
	return groupedit.PutMembers(doc, r.members, r.prune)
}

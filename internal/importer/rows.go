package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// groupRows is what the rows of an import say of one group.
type groupRows struct {
	id      string
	change  client.GroupChange
	members []client.Member
	// sources go with the members, and at holds each one's index by canonical ID.
	sources []string
	at      map[string]int
	prune   bool
	// allLapsed says that every row of the group has ended, so the group is pruned, but not created.
	allLapsed bool
	warn      func(message string)
}

// addRows adds an item for each group that the rows name, or joins the rows to the group's document.
func (p *plan) addRows(in client.Import, site roster.Site) error {
	rows := slices.Clone(in.Rows)
	for i := range rows {
		rows[i].Source = cmp.Or(rows[i].Source, fmt.Sprint("row ", i+1))
	}
	var err error
	if p.resolved, err = roster.Resolve(rows, site); err != nil {
		return err
	}
	hasDocument, domains := map[string]bool{}, uri.DomainCounts{}
	for _, it := range p.items {
		hasDocument[it.group] = true
	}
	// groupOf returns nil for a row that it refuses.
	groupOf := func(row client.Row, isLapsed bool) *groupRows {
		id := uri.Canonical(row.Group)
		err := checkRow(row)
		if err == nil && p.rows[id] == nil {
			p.rows[id] = &groupRows{id: row.Group, at: map[string]int{}, allLapsed: isLapsed, warn: func(message string) { p.warn(row.Source, message) }}
			if !hasDocument[id] {
				err = p.addItemOfRows(row, id)
			}
		}
		if err != nil {
			p.noteOfRows(row.Source, err)
			return nil
		}
		p.rows[id].prune = p.rows[id].prune || in.Prune && !row.KeepMembers
		return p.rows[id]
	}
	for _, row := range p.resolved.Rows {
		if group := groupOf(row, false); group != nil {
			group.add(row)
			domains.Add(uri.Canonical(row.Member))
		}
	}
	if in.Prune {
		for _, row := range p.resolved.Lapsed {
			groupOf(row, true)
		}
	}
	p.serverDomain, p.usualDomain = site.Domain, domains.Usual()
	return nil
}

func (p *plan) addItemOfRows(first client.Row, id string) error {
	at, err := p.Documents.WritableTarget(p.admin, xcap.Ref{AUID: groupdoc.AUID, XUI: p.owner, Name: first.Group})
	if err == nil {
		p.items = append(p.items, item{source: first.Source, at: at, group: id, anywhere: true})
	}
	return err
}

// particulars are the IDs and the numbers in a message.
var particulars = regexp.MustCompile(`(?:sips?|tel):\S+|\d+`)

// noteOfRows counts the refusals that differ only in their particulars as one cause.
func (p *plan) noteOfRows(source string, refused error) {
	message := refusal.Of(refused).Message
	p.resolved.Problems.AddCause(particulars.ReplaceAllString(message, ""), source, "%s", message)
}

func checkRow(row client.Row) error {
	if row.Priority != nil && (*row.Priority < 0 || *row.Priority > 255) {
		return refusal.BadRequest.New("the priority is %d; it must be from 0 to 255", *row.Priority)
	}
	_, err := groupedit.ServicesNamed(row.Services...)
	return err
}

// add takes a row that agrees with the earlier ones.
func (r *groupRows) add(row client.Row) {
	r.change.Services = withServices(r.change.Services, row.Services)
	r.change.Name = cmp.Or(r.change.Name, given(row.GroupName))
	if row.Member == "" {
		return
	}
	id := uri.Canonical(row.Member)
	if _, listed := r.at[id]; !listed {
		r.at[id] = len(r.members)
		r.members, r.sources = append(r.members, client.Member{ID: row.Member}), append(r.sources, row.Source)
	}
	m := &r.members[r.at[id]]
	m.Name = cmp.Or(m.Name, given(row.Name))
	m.Priority = cmp.Or(m.Priority, row.Priority)
	m.ParticipantType = cmp.Or(m.ParticipantType, given(row.ParticipantType))
	m.Until = cmp.Or(m.Until, row.Until)
}

func given(cell string) *string {
	if cell == "" {
		return nil
	}
	return &cell
}

// apply never takes a service from a group: a roster may be a part of the whole.
func (r *groupRows) apply(current *xcap.Version) (*xmldoc.Document, error) {
	change := r.change
	if current == nil {
		change.Members = r.members
		return groupedit.New(client.NewGroup{ID: r.id, GroupChange: change})
	}
	if change.Services != nil {
		had := groupedit.ServiceNames(groupdoc.ServicesOf(current.Doc))
		change.Services = withServices(slices.Clone(had), change.Services)
		if len(change.Services) > len(had) {
			r.warn(r.id + " gains a service, but its rules stay as they are; see with gms check that they grant that service's calls")
		}
	}
	doc, err := groupedit.Change(current.Doc, change)
	if err != nil {
		return nil, err
	}
	return groupedit.PutMembers(doc, r.members, r.prune)
}

// withServices adds the services that a list lacks.
func withServices(services, more []string) []string {
	for _, name := range more {
		if !slices.Contains(services, name) {
			services = append(services, name)
		}
	}
	return services
}

package console

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const membersOnPage = 50

type membersPage struct {
	groupPage
	Pager *pager
	Rows  []memberRow
	Lists []string
	// Here is this page of the list, with no row open.
	Here string
	// Editing says that a row is the form; otherwise Add is.
	Editing bool
	Add     []typedField
	// End is the field for the end, in whichever of the two is the form.
	End typedField
}

type memberRow struct {
	ID, Name, Priority, Type, Edit string
	Until                          time.Time
	// Fields are set in the row that is being edited.
	Fields []typedField
}

func memberRowOf(m client.Member) memberRow {
	row := memberRow{ID: m.ID, Name: *cmp.Or(m.Name, new(string)), Type: *cmp.Or(m.ParticipantType, new(string)), Until: m.Until.At}
	if m.Priority != nil {
		row.Priority = strconv.Itoa(*m.Priority)
	}
	return row
}

func (row memberRow) fields(typed typedForm) []typedField {
	return []typedField{
		typed.field("name", "Name", row.Name),
		typed.field("priority", "Priority (0–255)", row.Priority),
		typed.field("type", "Participant type", row.Type),
	}
}

func (c *Console) showMembers(w http.ResponseWriter, r request, p groupPage) error {
	g := p.view.Group
	if g.Temporary {
		return c.showEffectiveMembers(w, r, p)
	}
	page := membersPage{groupPage: p.on(r, "Members"), Pager: newPager(r, membersOnPage), End: p.typed.endField(time.Time{})}
	editing := cmp.Or(p.typed.get("member"), r.URL.Query().Get("edit"))
	if !page.Head.MayWrite || p.typed.get("user") != "" {
		editing = ""
	}
	var found []int
	for i, m := range g.Members {
		if page.Pager.finds(g, m.IDs[0]) {
			found = append(found, i)
		}
	}
	if page.Pager.Sort != "" {
		sortMembers(g, found, page.Pager.Sort)
	}
	page.Pager.count(len(found))
	query := page.Pager.query(page.Pager.page)
	page.Here = groupURL(g.ID) + "?" + query.Encode()
	for _, i := range found[page.Pager.offset():page.Pager.Last] {
		row := memberRowOf(groupedit.Members(g, i, i+1)[0])
		query.Set("edit", row.ID)
		row.Edit = "?" + query.Encode()
		if editing != "" && uri.Canonical(editing) == g.Members[i].IDs[0] {
			row.Fields, page.End, page.Editing = row.fields(p.typed), p.typed.endField(row.Until), true
		}
		page.Rows = append(page.Rows, row)
	}
	// Another editor may have removed the member, or moved it off this page.
	if editing != "" && !page.Editing && p.Review != nil {
		m, _ := groupedit.Member(g, editing)
		row := memberRowOf(m)
		row.ID, row.Fields, page.End, page.Editing = editing, row.fields(p.typed), p.typed.endField(row.Until), true
		page.Rows = append([]memberRow{row}, page.Rows...)
	}
	hint := "Such as sip:ann@example.org."
	if r.domain != "" {
		hint = "A bare ID, such as ann, gets @" + r.domain + "."
	}
	page.Add = append([]typedField{p.typed.field("user", "User ID", "").hinted(hint)}, memberRow{}.fields(p.typed)...)
	for _, list := range g.Externals {
		page.Lists = append(page.Lists, list.Anchor)
	}
	return render(c, w, r, p.status(), "groupmembers", page.title(), page)
}

func sortMembers(g *groupdoc.Group, indexes []int, sort string) {
	members := groupedit.Members(g, 0, len(g.Members))
	sortRows(indexes, sort, func(i int, key string) sortValue {
		row := memberRowOf(members[i])
		switch key {
		case "priority":
			return sortValue{number: *cmp.Or(members[i].Priority, new(-1))}
		case "type":
			return byText(row.Type)
		}
		return byText(cmp.Or(row.Name, uri.User(row.ID), row.ID))
	})
}

func removeMembers(r request, doc *xmldoc.Document) (*xmldoc.Document, error) {
	ids, err := r.selected("remove")
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		if doc, err = groupedit.RemoveMember(doc, id); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

func changeMember(r request, view groups.View) (*xmldoc.Document, error) {
	typed := r.typed()
	if typed.get("remove") != "" || typed.get("selection") != "" {
		return removeMembers(r, view.Doc)
	}
	if view.Group.Temporary && r.PostForm.Has("until") {
		return changeGroupEnd(r, view)
	}
	added, err := r.completeOnceSetUp("user ID", typed.get("user"))
	if err != nil {
		return nil, err
	}
	m := client.Member{ID: cmp.Or(typed.get("member"), added)}
	if err := uri.Check(m.ID); err != nil {
		return nil, refusal.BadRequest.New("the user ID is %.80q; it must be an address such as sip:ann@example.org", m.ID)
	}
	if _, exists := groupedit.Member(view.Group, m.ID); exists && typed.get("member") == "" {
		return nil, refusal.Conflict.New("%.200s is a member already; edit that entry instead", m.ID)
	} else if !exists && typed.get("member") != "" {
		return nil, refusal.Conflict.New("%.200s has been removed meanwhile; add the member again, or restore the removal under History", m.ID)
	}
	if name, changed := typed.changed("name"); changed {
		m.Name = &name
	}
	if kind, changed := typed.changed("type"); changed {
		m.ParticipantType = &kind
	}
	if text, changed := typed.changed("priority"); changed && text == "" {
		m.Settings = client.Settings{"user-priority": []byte("null")}
	} else if changed {
		priority, err := strconv.ParseUint(text, 10, 8)
		if err != nil {
			return nil, refusal.BadRequest.New("the priority is %.80q; it must be a number from 0 to 255", text)
		}
		m.Priority = new(int(priority))
	}
	if text, changed := typed.changed("until"); changed {
		if m.Until, err = r.readEnd(text); err != nil {
			return nil, err
		}
	}
	return groupedit.PutMember(view.Group, m)
}

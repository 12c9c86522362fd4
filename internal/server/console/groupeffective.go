package console

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// effectiveMembersPage is the members tab of a temporary group.
type effectiveMembersPage struct {
	groupPage
	Pager *pager
	Rows  []effectiveMemberRow
	// SeesAll says that no constituent hides a member from the reader.
	SeesAll bool
	// HasOwnList says that the document has a list, which makes nobody a member.
	HasOwnList bool
	End        typedField
}

type effectiveMemberRow struct {
	memberRow
	From []memberSource
}

// memberSource is a constituent that brings a member. Until is the end of the membership there.
type memberSource struct {
	ID    string
	Until time.Time
}

func (c *Console) showEffectiveMembers(w http.ResponseWriter, r request, p groupPage) error {
	page := effectiveMembersPage{
		groupPage:  p.on(r, "Members"),
		Pager:      newPager(r, membersOnPage),
		SeesAll:    r.who.Has(auth.Admin | auth.Server),
		HasOwnList: len(p.view.Group.Members)+len(p.view.Group.Externals) > 0,
		End:        p.typed.endField(p.view.Group.Until),
	}
	var found []effectiveMemberRow
	for _, m := range p.view.EffectiveMembers {
		row := effectiveMemberRow{memberRow: memberRowOf(m.Describe().Member)}
		for _, id := range m.Groups {
			row.From = append(row.From, memberSource{ID: id})
		}
		if page.Pager.findsIn(row.ID) || page.Pager.findsIn(row.Name) {
			found = append(found, row)
		}
	}
	if page.Pager.Sort != "" {
		sortRows(found, page.Pager.Sort, func(row effectiveMemberRow, _ string) sortValue {
			return byText(cmp.Or(row.Name, uri.User(row.ID), row.ID))
		})
	}
	page.Pager.count(len(found))
	page.Rows = found[page.Pager.offset():page.Pager.Last]
	if err := c.addEndsOfSources(r, page.Rows); err != nil {
		return err
	}
	return render(c, w, r, p.status(), "groupeffective", page.title(), page)
}

// addEndsOfSources looks in each constituent, since a member of two may stay longer in one.
func (c *Console) addEndsOfSources(r request, rows []effectiveMemberRow) error {
	constituents := map[string]*groupdoc.Group{}
	for _, row := range rows {
		for i, source := range row.From {
			if constituents[source.ID] == nil {
				view, err := c.Groups.Get(r.Context(), r.who, source.ID)
				if err != nil && !errors.Is(err, refusal.NotFound) && !errors.Is(err, refusal.Forbidden) {
					return err
				}
				constituents[source.ID] = cmp.Or(view.Group, &groupdoc.Group{})
			}
			entry, _ := groupedit.Member(constituents[source.ID], row.ID)
			row.From[i].Until = entry.Until.At
		}
	}
	return nil
}

func changeGroupEnd(r request, view groups.View) (*xmldoc.Document, error) {
	text, changed := r.typed().changed("until")
	if !changed {
		return view.Doc, nil
	}
	end, err := r.readEnd(text)
	if err != nil {
		return nil, err
	}
	return groupedit.Change(view.Doc, client.GroupChange{Until: end})
}

package console

import (
	"cmp"
	"net/http"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/uri"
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
}

type effectiveMemberRow struct {
	memberRow
	Groups []string
}

func (c *Console) showEffectiveMembers(w http.ResponseWriter, r request, p groupPage) error {
	page := effectiveMembersPage{
		groupPage:  p.on(r, "Members"),
		Pager:      newPager(r, membersOnPage),
		SeesAll:    r.who.Has(auth.Admin | auth.Server),
		HasOwnList: len(p.view.Group.Members)+len(p.view.Group.Externals) > 0,
	}
	var found []effectiveMemberRow
	for _, m := range p.view.EffectiveMembers {
		row := effectiveMemberRow{memberRowOf(m.Describe().Member), m.Groups}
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
	return render(c, w, r, p.status(), "groupeffective", page.title(), page)
}

package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"

	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/rules"
)

type matrixPage struct {
	groupPage
	Pager    *pager
	Sections []actionSection
	Rows     []matrixRow
	OwnOnly  bool
}

type matrixRow struct {
	groupPerson
	Suspended bool
	Cells     []matrixCell
}

type matrixCell struct {
	ID      string
	Action  wordedAction
	Allowed bool
	// ByProfile says that the group allows it, but the user's profile does not.
	ByProfile bool
	// First says that the cell starts a section.
	First   bool
	Reason  string
	Warning int
	// Rules grant the action: to this member if it is allowed, else to others.
	Rules []ruleSentence
	// Allow is the address of a new rule that would grant it.
	Allow string
}

func (c *Console) showMatrix(w http.ResponseWriter, r request, p groupPage) error {
	const size = 25
	g := p.view.Group
	page := matrixPage{groupPage: p.on(r, "Permissions"), Pager: newPager(r, size)}
	keep := func(id string) bool { return page.Pager.finds(g, id) }
	offset := page.Pager.offset()
	matrix, err := c.Groups.Matrix(r.Context(), r.who, r.group(), keep, offset, size)
	if page.Pager.count(matrix.Total); err == nil && page.Pager.offset() != offset {
		matrix, err = c.Groups.Matrix(r.Context(), r.who, r.group(), keep, page.Pager.offset(), size)
	}
	if err != nil {
		return err
	}
	byID, granting := map[string]ruleSentence{}, map[string][]ruleSentence{}
	for _, rule := range groupedit.Rules(g) {
		sentence := sentenceOf(rule, g)
		byID[rule.ID] = sentence
		for _, action := range sentence.Grants {
			granting[action.Name] = append(granting[action.Name], sentence)
		}
	}
	actions := wordedActions(cmp.Or(g.Policy.Services, rules.AllServices))
	page.Sections, page.OwnOnly = actionSections(actions), matrix.OwnOnly
	for y, decided := range matrix.Rows {
		row := matrixRow{groupPerson: personIn(decided.User, g), Suspended: isSuspended(decided.Decisions)}
		for x, action := range actions {
			d := decided.Decisions[action.index]
			cell := matrixCell{
				ID: fmt.Sprintf("why-%d-%d", y, x), Action: action, Allowed: d.Possible(), ByProfile: d.Allowed() && !d.Possible(),
				First: x == 0 || actions[x-1].Section != action.Section, Reason: d.Sentence(), Warning: d.Warning,
			}
			for _, id := range d.Rules {
				if sentence, visible := byID[id]; visible {
					cell.Rules = append(cell.Rules, sentence)
				}
			}
			if d.Reason == rules.NotGranted {
				cell.Rules = granting[action.Name]
				cell.Allow = groupURL(g.ID) + "/rules?" + url.Values{"new": {"1"}, "user": {decided.User}, "allow": {action.Name}}.Encode()
			}
			// A group may have a rule for each member, and every cell would repeat them all.
			cell.Rules = cell.Rules[:min(len(cell.Rules), 5)]
			row.Cells = append(row.Cells, cell)
		}
		page.Rows = append(page.Rows, row)
	}
	return render(c, w, r, http.StatusOK, "groupmatrix", page.title(), page)
}

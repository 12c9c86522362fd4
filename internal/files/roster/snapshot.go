package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// RowsOf returns a row for each entry of a snapshot's groups, and one for a
// group with none. A temporary group has no entries of its own, and is left out.
func RowsOf(snapshot client.Snapshot) ([]client.Row, error) {
	var rows []client.Row
	for _, document := range snapshot.Documents {
		if !strings.HasPrefix(document.Path, groupdoc.AUID+"/") {
			continue
		}
		doc, err := xmldoc.Parse(document.Body, xmldoc.Limits{})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", document.Path, err)
		}
		rows = appendGroup(rows, groupdoc.Read(doc, &schema.Report{}))
	}
	slices.SortStableFunc(rows, func(a, b client.Row) int { return cmp.Compare(a.Group, b.Group) })
	return rows, nil
}

func appendGroup(rows []client.Row, g *groupdoc.Group) []client.Row {
	if g.Temporary {
		return rows
	}
	group := client.Row{Group: g.ID, GroupName: g.Name, Services: groupedit.ServiceNames(g.Policy.Services)}
	if len(g.Members) == 0 {
		return append(rows, group)
	}
	for _, member := range groupedit.Members(g, 0, len(g.Members)) {
		row := group
		row.Member, row.Priority, row.Until = member.ID, member.Priority, member.Until
		if member.Name != nil {
			row.Name = *member.Name
		}
		if member.ParticipantType != nil {
			row.ParticipantType = *member.ParticipantType
		}
		rows = append(rows, row)
	}
	return rows
}

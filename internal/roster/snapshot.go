package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/schema"
	"github.com/mcx-gms/gms/internal/xmldoc"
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
		if service, ok := groupdoc.Schema.Root(doc).First(groupdoc.Namespace.Name("list-service")); ok {
			rows = appendGroup(rows, groupdoc.Read(doc, &schema.Report{}), service)
		}
	}
	slices.SortStableFunc(rows, func(a, b client.Row) int { return cmp.Compare(a.Group, b.Group) })
	return rows, nil
}

func appendGroup(rows []client.Row, g *groupdoc.Group, service schema.Node) []client.Row {
	if g.Temporary {
		return rows
	}
	group := client.Row{Group: g.ID, GroupName: g.Name}
	for bit, name := range serviceNames {
		if g.Policy.Services&(1<<bit) != 0 {
			group.Services = append(group.Services, name)
		}
	}
	if len(g.Members) == 0 {
		return append(rows, group)
	}
	list, _ := service.First(groupdoc.Namespace.Name("list"))
	for entry := range list.All(groupdoc.Namespace.Name("entry")) {
		row := group
		row.Member = entry.Attr("uri")
		for detail := range entry.Children() {
			switch detail.Name() {
			case reslist.Namespace.Name("display-name"):
				row.Name = detail.Value()
			case groupdoc.InfoNamespace.Name("participant-type"):
				row.ParticipantType = detail.Value()
			case groupdoc.InfoNamespace.Name("user-priority"):
				if priority, err := strconv.Atoi(detail.Value()); err == nil {
					row.Priority = &priority
				}
			}
		}
		rows = append(rows, row)
	}
	return rows
}

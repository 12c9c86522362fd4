package roster

import (
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// Disagreements reports each row that contradicts an earlier one. An empty cell contradicts nothing.
func Disagreements(rows []client.Row) []client.Problem {
	type subject struct{ group, member string }
	// first holds, for each column, the first row that filled it.
	type first [ignored]*client.Row
	var found Roster
	seen := make(map[subject]first, len(rows))
	compare := func(row *client.Row, about subject, whose string, columns ...column) {
		earlier := seen[about]
		for _, c := range columns {
			if value := cellOf(row, c); value != "" && earlier[c] == nil {
				earlier[c] = row
			} else if value != "" && value != cellOf(earlier[c], c) {
				found.refuse(row.Source, "the %s of %s is %.80q here, but %.80q at %s; make them the same, or empty one",
					c, whose, value, cellOf(earlier[c], c), earlier[c].Source)
			}
		}
		seen[about] = earlier
	}
	for i := range rows {
		row := &rows[i]
		group := uri.Canonical(row.Group)
		compare(row, subject{group: group}, row.Group, groupNameColumn)
		compare(row, subject{group, uri.Canonical(row.Member)}, row.Member, nameColumn, priorityColumn, typeColumn)
	}
	return found.Problems
}

func priorityText(priority *int) string {
	if priority == nil {
		return ""
	}
	return strconv.Itoa(*priority)
}

package roster

import (
	"golang.org/x/text/unicode/norm"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// findDisagreements refuses each row that contradicts an earlier one in one of some roles. An empty cell contradicts nothing.
func (r *Resolved) findDisagreements(roles ...Role) {
	type subject struct {
		group, member string
		role          Role
	}
	// first holds the first row that says something of each subject.
	first := make(map[subject]*client.Row, len(r.Rows))
	compare := func(row *client.Row, about subject, whose string) {
		value := cellOf(row, about.role)
		if value == "" {
			return
		}
		earlier, found := first[about]
		if !found {
			first[about] = row
		} else if said := cellOf(earlier, about.role); norm.NFC.String(said) != norm.NFC.String(value) {
			r.Problems.AddCause(string(about.role), row.Source, "the %s of %s is %.80q here, but %.80q at %s; make them the same, or empty one",
				nounOf(about.role), whose, value, said, earlier.Source)
		}
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		group, member := uri.Canonical(row.Group), uri.Canonical(row.Member)
		for _, role := range roles {
			if role == GroupNameRole {
				compare(row, subject{group: group, role: role}, row.Group)
			} else {
				compare(row, subject{group, member, role}, row.Member)
			}
		}
	}
}

func nounOf(role Role) string {
	if role == UntilRole {
		return "end"
	}
	return string(role)
}

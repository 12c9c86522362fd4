package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// Columns are the roles that the user has given to columns, by title. An untitled
// column goes by its letter, as in "column C". Ignored may also be given to a sheet.
type Columns struct {
	roles map[string]Role
	// titles are as they were typed.
	titles []string
}

// titleKey is equal for two titles that differ only in case, spaces and punctuation.
func titleKey(title string) string { return cmp.Or(letters(title), strings.TrimSpace(title)) }

// ParseColumns reads the values of --column, each TITLE=COLUMN.
func ParseColumns(choices ...string) (Columns, error) {
	c := Columns{roles: map[string]Role{}}
	for _, choice := range choices {
		at := strings.LastIndexByte(choice, '=')
		title, role := choice[:max(at, 0)], parseRole(choice[at+1:])
		if titleKey(title) == "" || role == "" {
			return c, fmt.Errorf("--column is %.80q; write a title, then =, then one of %s", choice, listOfRoles())
		}
		if earlier, twice := c.roles[titleKey(title)]; twice && earlier != role {
			return c, fmt.Errorf("--column gives %.80q two roles, %s and %s; keep one", title, earlier, role)
		}
		c.roles[titleKey(title)], c.titles = role, append(c.titles, title)
	}
	return c, nil
}

// parseRole takes any title of a role for its name.
func parseRole(name string) Role {
	switch word := letters(name); word {
	case "marks", "mark":
		return MarksRole
	case "template":
		return TemplateRole
	case "until":
		return UntilRole
	case "ignore", "ignored":
		return Ignored
	default:
		return meanings[word].role
	}
}

func listOfRoles() string {
	var names []string
	for _, role := range Roles() {
		names = append(names, string(role))
	}
	return strings.Join(names, ", ")
}

// RoleOf returns the role that the user has given to a title, or "".
func (c Columns) RoleOf(title string) Role { return c.roles[titleKey(title)] }

// Unmatched reports each title that is in none of the readings, since a slip there would go unnoticed.
func (c Columns) Unmatched(readings []Reading) []client.Problem {
	found := map[string]bool{}
	var columns []Column
	for _, r := range readings {
		found[titleKey(r.Sheet)] = true
		for _, column := range r.Columns {
			found[titleKey(column.Title)] = true
		}
		columns = append(columns, r.Columns...)
	}
	var problems []client.Problem
	for _, title := range c.titles {
		if !found[titleKey(title)] {
			problems = append(problems, client.Problem{Source: "--column", Message: fmt.Sprintf("no column is titled %.80q; %s", title, foundTitles(columns))})
		}
	}
	return problems
}

// foundTitles says which columns there are.
func foundTitles(columns []Column) string {
	const most = 20
	var titles []string
	for _, c := range columns {
		if len(titles) == most {
			titles = append(titles, "…")
			break
		}
		if title := fmt.Sprintf("%.40q", c.Title); !slices.Contains(titles, title) {
			titles = append(titles, title)
		}
	}
	if len(titles) == 0 {
		return "no columns were found"
	}
	return "the columns found are " + strings.Join(titles, ", ")
}

package console

import (
	"encoding/json"
	"fmt"
	"net/url"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xdm"
)

// rosterPage carries the file through the preview, so that any replica can take the confirmation.
type rosterPage struct {
	FileName, Content, Domain string
	Prune                     bool
	Problems, Warnings        []client.Problem
	Tables                    []rosterTable
	// Rows are the first of RowCount.
	Rows     []client.Row
	RowCount int

	// Digest names the file and the choices, and Previewed the versions that the import would replace.
	Digest, Previewed string
	Totals            string
	// Templated are the users who get another template.
	Templated []string
	Groups    []rosterGroup
	// ChoicesChanged and Overtaken say why a confirmation brought another preview.
	ChoicesChanged, Overtaken bool
	Meanwhile                 []changeMeanwhile
}

type rosterGroup struct {
	ID      string
	Created bool
	Parts   []namedChange
}

// rosterTable is the reading of a file, or of one of its sheets.
type rosterTable struct {
	roster.Reading
	Rows []rosterColumn
	// MayBeSetAside is true for a sheet of a workbook that has several.
	MayBeSetAside, SetAside bool
}

// rosterColumn is a column, with a menu of roles.
type rosterColumn struct {
	roster.Column
	// Chosen is the role that the administrator gave it, or "".
	Chosen roster.Role
	Field  string
}

// Roles returns those on a column's menu.
func (rosterColumn) Roles() []roster.Role { return roster.Roles() }

// chosenColumns returns what the form says of columns and sheets, as --column would.
func chosenColumns(form url.Values) []string {
	var choices []string
	for i, title := range form["title"] {
		if roles := form["role"]; i < len(roles) && roles[i] != "" {
			choices = append(choices, title+"="+roles[i])
		}
	}
	for _, sheet := range form["aside"] {
		choices = append(choices, sheet+"="+string(roster.Ignored))
	}
	return choices
}

func (p *rosterPage) showReading(read roster.Roster, chosen roster.Columns) {
	// A form may have only so many fields, and each column takes two.
	const mostRows, mostColumns = 10, 400
	p.Problems, p.Warnings = read.Problems, read.Warnings
	for _, row := range read.Rows {
		if row.Member == "" {
			continue
		}
		p.RowCount++
		if p.RowCount <= mostRows {
			p.Rows = append(p.Rows, row)
		}
	}
	fields := 0
	for _, reading := range read.Readings {
		t := rosterTable{Reading: reading, MayBeSetAside: len(read.Readings) > 1, SetAside: chosen.RoleOf(reading.Sheet) == roster.Ignored}
		for _, column := range reading.Columns[:min(len(reading.Columns), mostColumns-fields)] {
			fields++
			t.Rows = append(t.Rows, rosterColumn{column, chosen.RoleOf(column.Title), fmt.Sprint("role-", fields)})
		}
		p.Tables = append(p.Tables, t)
	}
}

func (p *rosterPage) showReport(report client.ImportReport) error {
	p.Totals, p.Warnings = rosterTotals(report), append(p.Warnings, report.Warnings...)
	for _, change := range report.Changes {
		if change.Group == "" {
			p.Templated = append(p.Templated, xdm.RefOf(change.Document).XUI)
			continue
		}
		p.Groups = append(p.Groups, rosterGroup{change.Group, change.Created, withNames(nil, "Members", groups.Names{Added: change.Added, Changed: change.Updated, Removed: change.Removed})})
	}
	previewed, err := json.Marshal(report.Versions())
	p.Previewed = string(previewed)
	return err
}

// rosterTotals counts users' records apart. They are all that a roster changes beside groups.
func rosterTotals(report client.ImportReport) string {
	t, templated := report.Totals, 0
	for _, change := range report.Changes {
		if change.Group != "" {
			continue
		}
		templated++
		if change.Created {
			t.Created--
		} else {
			t.Changed--
		}
	}
	totals := fmt.Sprintf("Groups: %d new, %d changed, %d unchanged. Members: %d added, %d updated, %d removed.",
		t.Created, t.Changed, report.Unchanged, t.Added, t.Updated, t.Removed)
	if templated > 0 {
		totals += " Another template: " + countUsers(templated) + "."
	}
	return totals
}

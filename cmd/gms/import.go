package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/uri"
)

type importCommand struct {
	Files  []string `arg:"" name:"file" help:"Rosters (CSV, TSV, xlsx), XML files, exports, or folders of them."`
	Domain string   `placeholder:"DOMAIN" help:"The domain to add to IDs that have none, such as ann or 1001 (default: the server's)."`
	Column []string `sep:"none" placeholder:"TITLE=COLUMN" help:"Say what the column with this title holds. COLUMN is group, member, name, priority, participant type, group name, service, template, until, marks or ignore."`
	Prune  bool     `help:"In each group that the rosters name, remove the members that the rosters do not list."`
	DryRun bool     `help:"Show what would change, and change nothing."`
	Owner  string   `placeholder:"URI" help:"The owner of the new groups (default: the caller). An export keeps its owners."`
	JSON   bool     `help:"Print the report, or the problems, as JSON."`
	serverFlags
}

func (c *importCommand) Help() string {
	return `Everything is imported, or nothing. A roster may have a row for each membership:

	group,member,name,priority
	Fire Main,ann@example.org,Ann Lee,7

It may also have a row for each person, a matrix of people and groups, a sheet for each group, or only a list of groups. After gms init, a template column gives each person its rights, and an until column ends a membership on a date.

Examples:

	gms import --domain example.org crews.xlsx
	gms import --column 'Badge=member' --column 'Team=group' crews.csv
	gms import --prune --dry-run crews.csv
	gms import backup`
}

func (c *importCommand) Validate() error {
	if err := uri.Check(c.Owner); c.Owner != "" && err != nil {
		return fmt.Errorf("--owner is %q; %w", c.Owner, err)
	}
	if err := uri.CheckDomain(c.Domain); c.Domain != "" && err != nil {
		return fmt.Errorf("--domain is %q; %w", c.Domain, err)
	}
	return nil
}

func (c *importCommand) Run(ctx context.Context) error {
	columns, err := roster.ParseColumns(c.Column...)
	if err != nil {
		return badUsage{err}
	}
	// Nothing is written while the files are read, so a signal may end the process at once.
	stopExitingOnSignal := context.AfterFunc(ctx, func() { os.Exit(exitFailure) })
	done := showProgress("Reading")
	read := bundle.Read(roster.Options{Columns: columns, Prune: c.Prune}, c.Files...)
	done()
	stopExitingOnSignal()
	in := read.Import
	in.Owner, in.Domain, in.DryRun = c.Owner, c.Domain, c.DryRun
	if len(read.Problems) > 0 {
		return c.refuse(read, append(read.Problems, c.furtherProblems(ctx, in, read.Problems)...))
	}
	if len(in.Rows)+len(in.Documents) == 0 && len(read.Warnings) > 0 {
		return c.refuse(bundle.Bundle{Readings: read.Readings}, read.Warnings)
	}
	report, err := c.send(ctx, in)
	if refused, ok := errors.AsType[*client.Error](err); ok && len(refused.Problems) > 0 {
		return c.refuse(read, refused.Problems)
	} else if err != nil {
		return err
	}
	report.Warnings = append(read.Warnings, report.Warnings...)
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(struct {
			client.ImportReport
			Readings []roster.Reading `json:"readings,omitempty"`
			Change   int64            `json:"change,omitempty"`
			Undo     string           `json:"undo,omitempty"`
		}{report, read.Readings, c.change, c.undoHint()})
	}
	showLine("%s", describeTotals(report, c.DryRun))
	for _, reading := range read.Readings {
		showLine("%s: %s", reading.Source, reading)
	}
	printImportProblems("warning: ", report.Warnings)
	_, err = fmt.Print(describeChanges(report.Changes, c.DryRun))
	showUndo(c.undoHint())
	return err
}

func (c *importCommand) send(ctx context.Context, in client.Import) (client.ImportReport, error) {
	server, err := c.connect()
	if err != nil {
		return client.ImportReport{}, err
	}
	verb := "Importing"
	if in.DryRun {
		verb = "Checking"
	}
	defer showProgress(fmt.Sprintf("%s %s and %s", verb, quantity(len(in.Rows), "row"), quantity(len(in.Documents), "document")))()
	return server.Import(ctx, in)
}

// furtherProblems asks the server about what could be read, so that one run lists every problem.
func (c *importCommand) furtherProblems(ctx context.Context, in client.Import, known []client.Problem) []client.Problem {
	if len(in.Rows)+len(in.Documents) == 0 {
		return nil
	}
	listed := map[string]bool{}
	for _, p := range known {
		listed[p.Source] = true
	}
	in.DryRun = true
	_, err := c.send(ctx, in)
	refused, ok := errors.AsType[*client.Error](err)
	if !ok {
		return nil // with no server, the known problems are still worth telling
	}
	return slices.DeleteFunc(refused.Problems, func(p client.Problem) bool { return listed[p.Source] })
}

func (c *importCommand) refuse(read bundle.Bundle, problems []client.Problem) error {
	failure := fmt.Errorf("nothing was imported, because of %s", quantity(len(problems), "problem"))
	if c.JSON {
		return errors.Join(failure, json.NewEncoder(os.Stdout).Encode(struct {
			Problems []client.Problem `json:"problems"`
			Warnings []client.Problem `json:"warnings,omitempty"`
			Readings []roster.Reading `json:"readings,omitempty"`
		}{problems, read.Warnings, read.Readings}))
	}
	for _, reading := range read.Readings {
		if reading.Shape != roster.NotRead {
			showNote("%s: %s", reading.Source, reading)
		}
	}
	printImportProblems("warning: ", read.Warnings)
	printImportProblems("", problems)
	return failure
}

func printImportProblems(kind string, problems []client.Problem) {
	for _, p := range problems {
		showNote("%s: %s%s", p.Source, kind, p.Message)
	}
}

func describeTotals(report client.ImportReport, dryRun bool) string {
	t := report.Totals
	totals := fmt.Sprintf("%d created, %d changed, %d unchanged. Members: %d added, %d updated, %d removed.",
		t.Created, t.Changed, report.Unchanged, t.Added, t.Updated, t.Removed)
	switch {
	case dryRun:
		return "Dry run: nothing was written. There would be " + totals
	case len(report.Changes) == 0:
		return fmt.Sprintf("Nothing to change: %d unchanged.", report.Unchanged)
	}
	return "Imported: " + totals
}

func describeChanges(changes []client.ImportChange, dryRun bool) string {
	var out strings.Builder
	for _, change := range changes {
		verb := "changed"
		if change.Created {
			verb = "created"
		}
		fmt.Fprintln(&out, verb, visible(cmp.Or(change.Group, documentInWords(change.Document))))
		// Long lists are cut short, except in a dry run and for removals, which must not be overlooked.
		describeMemberChange(&out, "added", change.Added, dryRun)
		describeMemberChange(&out, "updated", change.Updated, dryRun)
		describeMemberChange(&out, "removed", change.Removed, true)
	}
	return out.String()
}

func describeMemberChange(out *strings.Builder, verb string, members []string, all bool) {
	const few = 10
	for i, member := range members {
		if i == few && !all {
			fmt.Fprintf(out, "  %s %d more\n", verb, len(members)-few)
			return
		}
		fmt.Fprintf(out, "  %s %s\n", verb, member)
	}
}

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
	"github.com/mcx-gms/gms/internal/bundle"
	"github.com/mcx-gms/gms/internal/uri"
)

type importCommand struct {
	Files  []string `arg:"" name:"file" help:"Rosters (CSV, TSV, xlsx), XML files, exports, or folders of them."`
	Prune  bool     `help:"Remove from each group of the rosters the members that they do not list."`
	DryRun bool     `help:"Show what would change, and change nothing."`
	Owner  string   `placeholder:"URI" help:"Who gets the new groups (default: you). An export keeps its owners."`
	JSON   bool     `help:"Print the report, or the problems, as JSON."`
	serverFlags
}

func (c *importCommand) Help() string {
	return `Everything is imported, or nothing. A roster has the columns group and member, and any of name, priority, participant type, group name and service:

	group,member,name,priority
	sip:fire@example.org,sip:ann@example.org,Ann Lee,7

Examples:

	gms import crews.xlsx
	gms import --prune --dry-run crews.csv
	gms import backup`
}

func (c *importCommand) Validate() error {
	if err := uri.Check(c.Owner); c.Owner != "" && err != nil {
		return fmt.Errorf("--owner is %q; %w", c.Owner, err)
	}
	return nil
}

func (c *importCommand) Run(ctx context.Context) error {
	done := showProgress("Reading")
	in, warnings, err := bundle.Read(c.Files...)
	done()
	in.Owner, in.Prune, in.DryRun = c.Owner, c.Prune, c.DryRun
	if bad, ok := errors.AsType[*bundle.Error](err); ok {
		return c.refuse(append(bad.Problems, c.furtherProblems(ctx, in, bad.Problems)...), warnings)
	} else if err != nil {
		return err
	}
	if len(in.Rows)+len(in.Documents) == 0 && len(warnings) > 0 {
		return c.refuse(warnings, nil)
	}
	report, err := c.send(ctx, in)
	if refused, ok := errors.AsType[*client.Error](err); ok && len(refused.Problems) > 0 {
		return c.refuse(refused.Problems, warnings)
	} else if err != nil {
		return err
	}
	report.Warnings = append(warnings, report.Warnings...)
	if c.JSON {
		return json.NewEncoder(os.Stdout).Encode(report)
	}
	printImportProblems("warning: ", report.Warnings)
	_, err = fmt.Print(describeImport(report, c.DryRun))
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

func (c *importCommand) refuse(problems, warnings []client.Problem) error {
	failure := fmt.Errorf("nothing was imported, because of %s", quantity(len(problems), "problem"))
	if c.JSON {
		return errors.Join(failure, json.NewEncoder(os.Stdout).Encode(struct {
			Problems []client.Problem `json:"problems"`
			Warnings []client.Problem `json:"warnings,omitempty"`
		}{problems, warnings}))
	}
	printImportProblems("warning: ", warnings)
	printImportProblems("", problems)
	return failure
}

func printImportProblems(kind string, problems []client.Problem) {
	for _, p := range problems {
		showNote("%s: %s%s", p.Source, kind, p.Message)
	}
}

func describeImport(report client.ImportReport, dryRun bool) string {
	var out strings.Builder
	created := 0
	for _, change := range report.Changes {
		verb := "changed"
		if change.Created {
			verb = "created"
			created++
		}
		fmt.Fprintln(&out, verb, cmp.Or(change.Group, change.Document))
		// A dry run is for checking, and a removal is what one must not overlook.
		describeMemberChange(&out, "added", change.Added, dryRun)
		describeMemberChange(&out, "updated", change.Updated, dryRun)
		describeMemberChange(&out, "removed", change.Removed, true)
	}
	totals := fmt.Sprintf("%d created, %d changed, %d unchanged", created, len(report.Changes)-created, report.Unchanged)
	switch {
	case dryRun:
		fmt.Fprintf(&out, "Dry run: nothing was written. There would be %s.\n", totals)
	case len(report.Changes) == 0:
		fmt.Fprintf(&out, "Nothing to change: %d unchanged.\n", report.Unchanged)
	default:
		fmt.Fprintf(&out, "Imported: %s.\n", totals)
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

package importer

import (
	"context"
	"errors"
	"maps"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Error lists all that kept an import from being written.
type Error struct{ Problems []client.Problem }

func (e *Error) Error() string {
	var lines []string
	for _, p := range e.Problems {
		lines = append(lines, p.Source+": "+p.Message)
	}
	return strings.Join(lines, "\n")
}

// Unwrap makes it a refusal.
func (e *Error) Unwrap() error {
	first := e.Problems[0]
	if len(e.Problems) == 1 {
		return refusal.Conflict.New("nothing was imported: %s: %s", first.Source, first.Message)
	}
	return refusal.Conflict.New("nothing was imported, for %d problems; the first is %s: %s", len(e.Problems), first.Source, first.Message)
}

// Importer imports into one server.
type Importer struct {
	Documents *xdm.Server
	Groups    *groups.Service
}

// Import writes documents and the rows of rosters: all of them, or none.
func (im Importer) Import(ctx context.Context, who auth.Identity, in client.Import) (client.ImportReport, error) {
	if err := xdm.MayTransfer(who); err != nil {
		return client.ImportReport{}, err
	}
	return im.run(ctx, who, in, false)
}

// Load is Import for a server's start. It leaves alone all that exists or is
// known to have existed, so that a restart undoes no edit and no deletion.
func (im Importer) Load(ctx context.Context, admin string, in client.Import) error {
	report, err := im.run(ctx, auth.ServerAs(uri.Canonical(admin)), in, true)
	for _, warning := range report.Warnings {
		im.Documents.Config().Log.WarnContext(ctx, "loaded with a warning", "source", warning.Source, "warning", warning.Message)
	}
	return err
}

// run tries an import without the lock first. If another write touches its documents meanwhile, it starts again under the lock.
func (im Importer) run(ctx context.Context, who auth.Identity, in client.Import, onlyNew bool) (client.ImportReport, error) {
	p, err := im.newPlan(ctx, who, in)
	if err != nil {
		return client.ImportReport{}, err
	}
	var report client.ImportReport
	execute := func(t *xdm.Transaction) (err error) {
		report, err = p.execute(t, in.Previewed, onlyNew)
		return err
	}
	err = im.Documents.Rehearse(ctx, who, in.DryRun, execute)
	if errors.Is(err, xdm.ErrOvertaken) {
		if p, err = im.newPlan(ctx, who, in); err == nil {
			_, _, err = im.Documents.TransactLogged(ctx, who, in.DryRun, execute)
		}
	}
	if err != nil {
		return client.ImportReport{}, err
	}
	return report, nil
}

// execute stages a plan, which it uses up. If previewed is not nil, it holds the versions that must be changed.
func (p *plan) execute(t *xdm.Transaction, previewed map[string]string, onlyNew bool) (client.ImportReport, error) {
	t.Importing, t.Title = true, "Import"
	e := &execution{plan: p, t: t}
	if err := e.writeItems(onlyNew); err != nil {
		return client.ImportReport{}, err
	}
	t.Written = xcap.Written{} // the report has the warnings
	report := e.report()
	switch problems := e.allProblems(); {
	case len(problems) > 0:
		return report, &Error{problems}
	case previewed != nil && !maps.Equal(previewed, report.Versions()):
		return report, refusal.PreconditionFailed.New("nothing was imported: what the import would change is no longer as previewed; preview it again")
	}
	return report, nil
}

package xdm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// ImportError lists all that kept an import from being written.
type ImportError struct{ Problems []client.Problem }

func (e *ImportError) Error() string {
	var lines []string
	for _, p := range e.Problems {
		lines = append(lines, p.Source+": "+p.Message)
	}
	return strings.Join(lines, "\n")
}

// Unwrap makes it a refusal.
func (e *ImportError) Unwrap() error {
	first := e.Problems[0]
	if len(e.Problems) == 1 {
		return refusal.Conflict.New("nothing was imported: %s: %s", first.Source, first.Message)
	}
	return refusal.Conflict.New("nothing was imported, for %d problems; the first is %s: %s", len(e.Problems), first.Source, first.Message)
}

var errDryRun = errors.New("a dry run is rolled back")

// Import writes documents and the rows of rosters: all of them, or none.
func (s *Server) Import(ctx context.Context, who auth.Identity, in client.Import, limits xmldoc.Limits) (client.ImportReport, error) {
	if err := MayTransfer(who); err != nil {
		return client.ImportReport{}, err
	}
	return s.runImport(ctx, who, in, limits, false)
}

// Load is Import for a server's start. It leaves alone all that exists or is
// known to have, so that a restart undoes no edit and no deletion.
func (s *Server) Load(ctx context.Context, admin string, in client.Import, limits xmldoc.Limits) error {
	who := auth.Identity{IDs: []string{uri.Canonical(admin)}, Roles: auth.Admin, Scopes: auth.AllScopes}
	report, err := s.runImport(ctx, who, in, limits, true)
	for _, warning := range report.Warnings {
		s.config.Log.WarnContext(ctx, "loaded with a warning", "source", warning.Source, "warning", warning.Message)
	}
	return err
}

// importer carries out a plan.
type importer struct {
	*transaction
	*plan
	outcomes []outcome
}

type outcome struct {
	step
	source string
}

func (s *Server) runImport(ctx context.Context, who auth.Identity, in client.Import, limits xmldoc.Limits, onlyNew bool) (client.ImportReport, error) {
	if err := checkOwner(in.Owner); err != nil {
		return client.ImportReport{}, err
	}
	if err := uri.CheckDomain(in.Domain); err != nil && in.Domain != "" {
		return client.ImportReport{}, refusal.BadRequest.New("the domain is %.80q; %v", in.Domain, err)
	}
	site := roster.Site{
		Domain: strings.ToLower(cmp.Or(in.Domain, s.config.Domain)),
		Groups: func() ([]roster.Group, error) { return s.groupNames(ctx) },
	}
	p, err := newPlan(who, in, site, limits)
	if err != nil {
		return client.ImportReport{}, err
	}
	im := importer{plan: p}
	var report client.ImportReport
	_, err = s.transact(ctx, who, func(t *transaction) error {
		im.transaction, t.importing = t, true
		if err := im.run(onlyNew); err != nil {
			return err
		}
		t.written = xcap.Written{}
		report = im.report()
		switch problems := im.allProblems(); {
		case len(problems) > 0:
			return &ImportError{problems}
		case in.Previewed != nil && !maps.Equal(in.Previewed, report.Versions()):
			return refusal.PreconditionFailed.New("nothing was imported: what the import would change is no longer as previewed; preview it again")
		case in.DryRun:
			return errDryRun
		}
		return nil
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return client.ImportReport{}, err
	}
	return report, nil
}

func (im *importer) run(onlyNew bool) error {
	present, err := im.survey()
	if err != nil {
		return store.Unavailable(err)
	}
	for _, it := range im.items {
		if onlyNew {
			known, err := im.isOrWas(it, present)
			if err != nil {
				return store.Unavailable(err)
			} else if known {
				continue
			}
		}
		if err := cmp.Or(im.ctx.Err(), im.put(it)); err != nil && refusal.Of(err).IsOurFault() {
			return err
		} else if err != nil && it.ofRows {
			im.noteOfRows(it.source, err)
		} else if err != nil {
			im.note(it.source, err)
		}
	}
	if len(im.allProblems()) > 0 {
		return nil // the marks would only echo them
	}
	for _, o := range im.outcomes {
		if err := im.checkMarks(o); err != nil {
			return err
		}
	}
	return nil
}

// survey asks in bulk what exists, so that each new document costs no query of its own.
func (im *importer) survey() (map[string]bool, error) {
	var paths, ids []string
	for _, it := range im.items {
		if paths = append(paths, it.at.ref.Path()); it.group != "" {
			ids = append(ids, it.group)
		}
	}
	present, err := im.store.Present(im.ctx, paths, ids)
	for _, it := range im.items {
		for _, k := range []key{{path: it.at.ref.Path()}, {group: it.group}} {
			if err == nil && !present[cmp.Or(k.path, k.group)] {
				im.batch.absent(k)
			}
		}
	}
	return present, err
}

func (im *importer) isOrWas(it item, present map[string]bool) (bool, error) {
	k := key{path: it.at.ref.Path(), group: it.group}
	if present[k.path] || present[k.group] {
		return true, nil
	}
	_, err := im.store.Next(im.ctx, k.stored(), 0)
	if errors.Is(err, store.ErrNotFound) {
		return false, nil
	}
	return true, err
}

func (im *importer) put(it item) error {
	before, err := im.find(it.key())
	if err != nil {
		return err
	}
	edit := it.edit
	if before != nil {
		it.at.ref = before.ref
	} else if it.anywhere {
		doc, err := edit(nil)
		if err != nil {
			return err
		}
		edit = im.creating(it.at, doc)
	}
	if err := im.write(it.at, edit); err != nil {
		return err
	}
	for _, warning := range im.written.Warnings {
		im.warn(it.source, warning)
	}
	after, err := im.at(it.at)
	im.outcomes = append(im.outcomes, outcome{step{before, after}, it.source})
	return err
}

// checkMarks requires that each temporary group that a document is or was
// linked to, and its constituents, still name each other.
func (im *importer) checkMarks(o outcome) error {
	if o.after.group == nil {
		return nil
	}
	linked := []string{o.after.GroupID}
	if o.before != nil {
		linked = append(append(linked, o.before.group.RegroupedInto), o.before.group.Constituents...)
	}
	for _, id := range slices.DeleteFunc(linked, func(id string) bool { return id == "" }) {
		fault, err := im.brokenLink(id)
		if fault != "" {
			im.note(o.source, refusal.Conflict.New("%s; import a temporary group and its constituents together, or tear it down first", fault))
		}
		if fault != "" || err != nil {
			return err
		}
	}
	return nil
}

func (im *importer) brokenLink(id string) (string, error) {
	d, err := im.find(key{group: id})
	if d == nil {
		return "", err
	}
	if d.group.Policy.Regrouped {
		temporary, err := im.find(key{group: d.group.RegroupedInto})
		if err == nil && (temporary == nil || d.group.Temporary || !slices.Contains(temporary.group.Constituents, id)) {
			return fmt.Sprintf("%s would be regrouped into %s, which would not be made of it", id, d.group.RegroupedInto), nil
		}
		return "", err
	}
	constituents, err := im.constituents(d)
	if err == nil && len(constituents) != len(d.group.Constituents) {
		return fmt.Sprintf("the temporary group %s would have a constituent that is missing, or not marked as regrouped into it", id), nil
	}
	return "", err
}

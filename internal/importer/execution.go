package importer

import (
	"cmp"
	"errors"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// execution carries out a plan.
type execution struct {
	*plan
	t        *xdm.Transaction
	outcomes []outcome
	// leftOut holds the temporary groups whose constituents are released, by canonical ID.
	leftOut map[string]bool
}

// outcome is what became of an item. Before is nil if the document is new.
type outcome struct {
	before, after *xdm.Document
	source        string
}

// writeItems notes each refusal as a problem, and goes on. Its error is the server's own.
func (e *execution) writeItems(onlyNew bool) error {
	var keys []xdm.Key
	for _, it := range e.items {
		keys = append(keys, it.keys()...)
	}
	if err := e.t.Survey(keys); err != nil {
		return err
	}
	if err := e.findLapsedGroups(); err != nil {
		return err
	}
	for _, it := range e.items {
		if onlyNew {
			known, err := e.hasEverExisted(it)
			if err != nil {
				return err
			} else if known {
				continue
			}
		}
		switch err := cmp.Or(e.t.Context().Err(), e.write(it)); {
		case err == nil:
		case refusal.Of(err).IsOurFault():
			return err
		case errors.Is(err, users.ErrSuspensionStays):
			e.warn(it.source, refusal.Of(err).Message)
		case it.document == nil:
			e.noteOfRows(it.source, err)
		default:
			e.note(it.source, err)
		}
	}
	if err := e.writeTemplates(onlyNew); err != nil {
		return err
	}
	if len(e.allProblems()) > 0 {
		return nil // the marks would only echo them
	}
	for _, o := range e.outcomes {
		if err := e.checkMarks(o); err != nil {
			return err
		}
	}
	return nil
}

// hasEverExisted goes by a group's ID, or else by a document's path. A document that is at the path now counts too.
func (e *execution) hasEverExisted(it item) (bool, error) {
	keys := it.keys()
	if d, err := e.t.Find(keys[0]); d != nil || err != nil {
		return d != nil, err
	}
	if d, err := e.replacedBy(it); d != nil || err != nil {
		return d != nil, err
	}
	return e.t.HasEverExisted(keys[len(keys)-1])
}

// replacedBy returns the stored document that an item replaces, or nil.
func (e *execution) replacedBy(it item) (*xdm.Document, error) {
	switch {
	case it.anywhere:
		return e.t.Find(xdm.Key{GroupID: it.group})
	case it.eitherName:
		_, d, err := e.t.Resolve(e.admin, it.at)
		return d, err
	}
	return e.t.Find(it.keys()[0])
}

func (e *execution) write(it item) error {
	before, err := e.replacedBy(it)
	if err != nil {
		return err
	}
	if before != nil {
		it.at.Ref = before.Ref
	}
	it, remains, err := e.withoutLapsed(it, before)
	if !remains || err != nil {
		return err
	}
	e.t.Composed = it.document == nil
	doc, err := e.compose(it, before.Version())
	if err != nil {
		return err
	}
	if before == nil && it.anywhere {
		err = e.Groups.Policy.WriteNew(e.t, it.at, doc)
	} else {
		err = e.t.Write(it.at, xdm.Replacing(doc))
	}
	if err != nil {
		return err
	}
	for _, warning := range e.t.Written.Warnings {
		e.warn(it.source, warning)
	}
	after, err := e.t.At(it.at)
	e.outcomes = append(e.outcomes, outcome{before, after, it.source})
	return err
}

// compose makes one version of an item's document and its rows, so that no half-way version is stored.
func (e *execution) compose(it item, current *xcap.Version) (*xmldoc.Document, error) {
	rows := e.rows[it.group]
	if it.document == nil {
		doc, err := rows.apply(current)
		if err == nil && current == nil {
			doc, err = e.Groups.Policy.Named(e.t, doc)
		}
		return e.t.WithinLimits(doc, err)
	}
	doc, err := it.document(current)
	if err != nil || rows == nil {
		return doc, err
	}
	var report schema.Report
	groupdoc.Schema.Validate(doc, &report)
	if report.Has(schema.Invalid) {
		return doc, nil // for the write to refuse
	}
	return e.t.WithinLimits(rows.apply(&xcap.Version{Doc: doc}))
}

// checkMarks requires that each temporary group that a document is or was linked to, and its constituents, still name each other.
func (e *execution) checkMarks(o outcome) error {
	fault, err := groups.BrokenLink(e.t.Reader, o.before, o.after)
	if fault != "" {
		e.note(o.source, refusal.Conflict.New("%s; import a temporary group and its constituents together, or tear it down first", fault))
	}
	return err
}

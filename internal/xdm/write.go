package xdm

import (
	"context"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// transaction is one request's changes. All of them are committed, or none.
type transaction struct {
	reading
	who     auth.Identity
	batch   *batch
	written xcap.Written
	// importing lets regroup marks be written, to be checked together at the end.
	importing bool
}

// Write creates or changes a document.
func (s *Server) Write(ctx context.Context, caller xcap.Caller, ref xcap.Ref, edit xcap.Edit) (xcap.Written, error) {
	at, err := writableTarget(caller.Identity, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	return s.transact(ctx, caller.Identity, func(t *transaction) error {
		at, _, err := t.resolve(caller.Identity, at)
		if err != nil {
			return err
		}
		return t.write(at, edit)
	})
}

// Delete deletes a document.
func (s *Server) Delete(ctx context.Context, caller xcap.Caller, ref xcap.Ref, conditions xcap.Preconditions) error {
	at, err := writableTarget(caller.Identity, ref)
	if err != nil {
		return err
	}
	_, err = s.transact(ctx, caller.Identity, func(t *transaction) error {
		at, d, err := t.resolve(caller.Identity, at)
		if err != nil {
			return err
		}
		return at.stored.remove(t, at.ref, d, conditions)
	})
	return err
}

func writableTarget(who auth.Identity, ref xcap.Ref) (target, error) {
	at, err := targetOf(who, ref)
	if err == nil && at.stored == nil {
		err = refusal.MethodNotAllowed.New("the server writes the documents of %s itself", at.AUID)
	}
	return at, err
}

func (t *transaction) write(at target, edit xcap.Edit) error {
	before, err := t.at(at)
	if err != nil {
		return err
	}
	if err := at.stored.mayWrite(t.who, at.ref, before); err != nil {
		return err
	}
	next, err := edit(before.version())
	if err != nil {
		return err
	}
	if before != nil {
		at.ref = before.ref
	} else if _, ok := at.stored.locate(at.ref); !ok {
		return xcap.NoParent.New("%s has no place for a document at %s", at.AUID, at.ref.Path())
	}
	after, report, err := t.validate(at, before, next)
	if err != nil {
		return err
	}
	if err := at.stored.admit(t, before, after, report); err != nil {
		return err
	}
	return t.accept(before, after, report)
}

// validate judges a document by itself. One that breaks only constraints is
// returned with them in the report, since a refusal of access comes first.
func (t *transaction) validate(at target, before *document, next *xmldoc.Document) (*document, *schema.Report, error) {
	if len(next.String()) > t.config.MaxBytes {
		return nil, nil, refusal.TooLarge.New("the document would be over the limit of %d bytes, which --max-document-bytes sets", t.config.MaxBytes)
	}
	report := &schema.Report{Strict: t.config.Strict}
	d := newDocument(at.ref, next)
	if d.revise(before) {
		return d, report, nil
	}
	if at.Schema.Validate(next, report); report.Has(schema.Invalid) {
		problem, _ := report.Failure()
		return nil, nil, xcap.Rejected(next, problem)
	}
	at.stored.understand(d, report)
	d.flawless = len(report.Problems) == 0
	return d, report, nil
}

// accept stages a new version unless the report refuses it. The same bytes
// again are no change, and keep their ETag.
func (t *transaction) accept(before, after *document, report *schema.Report) error {
	if problem, failed := report.Failure(); failed {
		return xcap.Rejected(after.xml, problem, report.Problems...)
	}
	if before.text() == after.text() {
		after = before
	} else if err := t.checkQuota(step{before, after}); err != nil {
		return err
	} else {
		t.stage(before, after)
	}
	t.written = xcap.Written{ETag: after.ETag(), Warnings: warningsOf(after.xml, report)}
	return nil
}

// deleteIf stages a deletion, if there is a document and the conditions hold.
func (t *transaction) deleteIf(ref xcap.Ref, d *document, conditions xcap.Preconditions) error {
	if d == nil {
		return xcap.NoDocument(ref)
	}
	if err := conditions.Check(d.version()); err != nil {
		return err
	}
	t.stage(d, nil)
	return nil
}

func (t *transaction) stage(before, after *document) {
	t.batch.stage(before, after, t.who.Name(), t.now)
}

// warningsOf gives each warning once, and few enough for a proxy's header buffer.
func warningsOf(doc *xmldoc.Document, report *schema.Report) []string {
	const most = 12
	var messages, warnings []string
	for _, p := range report.Problems {
		if slices.Contains(messages, p.Message) {
			continue
		}
		if len(warnings) == most {
			return append(warnings, fmt.Sprintf("and more; only the first %d warnings are given", most))
		}
		messages, warnings = append(messages, p.Message), append(warnings, xcap.Describe(doc, p))
	}
	return warnings
}

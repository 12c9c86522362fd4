package xdm

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Transaction is one request's changes. It reads what it has written.
type Transaction struct {
	*Reader
	Who auth.Identity
	// Written is the outcome of the last write.
	Written xcap.Written
	// Importing says that the documents are checked against each other once all are written, and not one by one.
	Importing bool
	// Composed says that gms wrote the XML, so a line of it would mean nothing to the user.
	Composed bool
	// Title says in the server's log what the request is, where its changes alone would not.
	Title string
	// Undoes is the ID of the change that the request reverts, or 0.
	Undoes int64

	batch *replica.Batch
	// historyBytes is what the user had in the log before; 0 if no limit applies.
	historyBytes int64
	// changed holds the path of each change, in order.
	changed []string
	// staged holds, by a catalog's first prefix, what the catalog cannot know yet.
	staged map[string]*stagedIndex
}

func (s *Server) newTransaction(ctx context.Context, who auth.Identity, batch *replica.Batch) *Transaction {
	return &Transaction{Reader: s.newReader(ctx, batch, s.config.Now()), Who: who, batch: batch}
}

// Write checks access, edits, validates and stages the document at a target.
func (t *Transaction) Write(at Target, edit xcap.Edit) error {
	before, err := t.At(at)
	if err != nil {
		return err
	}
	if err := at.MayWrite(t.Who, at.Ref, before); err != nil {
		return err
	}
	next, err := edit(before.Version())
	if err != nil {
		return err
	}
	if before != nil {
		at.Ref = before.Ref
	} else if _, ok := at.locate(at.Ref); !ok {
		return xcap.NoParent.New("%s has no place for a document at %s", at.AUID, at.Ref.Path())
	}
	after, report, err := t.Validate(at, before, next)
	if err != nil {
		return err
	}
	if at.Admit != nil {
		if err := at.Admit(t, before, after, report); err != nil {
			return err
		}
	}
	return t.Accept(before, after, report)
}

// WithinLimits holds a document that gms has composed, from JSON, a form or a roster, to the limits of one that is sent as XML.
func (t *Transaction) WithinLimits(doc *xmldoc.Document, err error) (*xmldoc.Document, error) {
	if err != nil || doc.IsWithin(t.server.config.Limits) {
		return doc, err
	}
	return xcap.ParseDocument(doc.String(), t.server.config.Limits) // for the refusal's words
}

// Validate judges a document by itself. If it breaks only constraints, it is returned
// with them in the report, so that a refusal of access can still come first.
func (t *Transaction) Validate(at Target, before *Document, next *xmldoc.Document) (*Document, *schema.Report, error) {
	config := t.server.config
	if len(next.String()) > config.MaxBytes {
		return nil, nil, refusal.TooLarge.New("the document would be over the limit of %d bytes, which --max-document-bytes sets", config.MaxBytes)
	}
	report := &schema.Report{Strict: config.Strict}
	d := newDocument(at, next)
	if before != nil && before.drewNoWarning && at.Revise != nil && at.Revise(before, d) {
		d.drewNoWarning = true
		return d, report, nil
	}
	at.Schema.Validate(next, report)
	if report.Has(schema.Invalid) {
		return nil, nil, t.Reject(next, report)
	}
	d.understand(report)
	d.drewNoWarning = len(report.Problems) == 0
	return d, report, nil
}

// Accept stages a new version unless the report refuses it. The same bytes again are no change, and keep their ETag.
func (t *Transaction) Accept(before, after *Document, report *schema.Report) error {
	if err := t.Reject(after.XML, report); err != nil {
		return err
	}
	if before != nil && before.Body == after.Body {
		after = before
	} else {
		if err := cmp.Or(t.checkQuota(before, after), t.checkHistory(before, after)); err != nil {
			return err
		}
		t.stage(before, after)
	}
	t.Written = xcap.Written{ETag: after.ETag(), Warnings: warningsOf(t.knownToUser(after.XML), report)}
	return nil
}

// Reject returns the conflict for the weightiest problem of a report; nil if it has only warnings.
func (t *Transaction) Reject(doc *xmldoc.Document, report *schema.Report) error {
	if problem, failed := report.Failure(); failed {
		return xcap.Rejected(t.knownToUser(doc), problem, report.Problems...)
	}
	return nil
}

// knownToUser returns the document if messages may cite its lines, and otherwise nil.
func (t *Transaction) knownToUser(doc *xmldoc.Document) *xmldoc.Document {
	if t.Composed {
		return nil
	}
	return doc
}

// Amend stages a change that the server itself makes to a document, with no check of access, validity or limits.
func (t *Transaction) Amend(before *Document, next *xmldoc.Document) {
	after := newDocument(Target{before.usage, before.Ref}, next)
	after.understand(&schema.Report{})
	t.stage(before, after)
}

// DeleteIf stages a deletion, if there is a document and the conditions hold.
func (t *Transaction) DeleteIf(ref xcap.Ref, d *Document, conditions xcap.Preconditions) error {
	if d == nil {
		return xcap.NoDocument(ref)
	}
	if err := conditions.Check(d.Version()); err != nil {
		return err
	}
	t.stage(d, nil)
	return nil
}

func (t *Transaction) stage(before, after *Document) {
	account := t.describe(t.Who.Name(), before, after)
	account.Title, account.SystemUser = t.Title, t.Who.SystemUser
	t.batch.Stage(before.held(), after.held(), account)
	t.changed = append(t.changed, cmp.Or(after, before).Path)
}

// Note logs an event that every replica must hear of, under a path at which no document can be stored.
func (t *Transaction) Note(path, summary string) {
	t.batch.Note(path, replica.Account{By: t.Who.Name(), At: t.Now, Description: store.Description{Summary: summary, SystemUser: t.Who.SystemUser}})
}

// Warn adds to the warnings of the last write.
func (t *Transaction) Warn(warnings ...string) {
	t.Written.Warnings = append(t.Written.Warnings, warnings...)
}

// Survey asks in bulk which of some keys have no document, so that each new one costs no query of its own.
func (t *Transaction) Survey(keys []Key) error { return t.batch.Survey(t.ctx, keys) }

// HasEverExisted reports whether there is a document with a key, or ever was.
func (t *Transaction) HasEverExisted(k Key) (bool, error) {
	if d, err := t.Find(k); d != nil || err != nil {
		return d != nil, err
	}
	existed, err := t.server.store.HasTrace(t.ctx, k)
	if err != nil {
		return false, store.Unavailable(err)
	}
	return existed, nil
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

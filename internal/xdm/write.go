package xdm

import (
	"context"
	"errors"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Transact runs a function while no other write can, on any replica. All that it stages is committed, or nothing.
func (s *Server) Transact(ctx context.Context, who auth.Identity, run func(*Transaction) error) (xcap.Written, error) {
	written, _, err := s.TransactLogged(ctx, who, false, run)
	return written, err
}

var errDryRun = errors.New("a dry run is rolled back")

// TransactLogged is Transact, and also returns the rows that the log gains. A dry run commits nothing.
func (s *Server) TransactLogged(ctx context.Context, who auth.Identity, dryRun bool, run func(*Transaction) error) (xcap.Written, []store.Described, error) {
	var t *Transaction
	var rows []store.Described
	var logged int64
	historyBytes := s.historyBytesOf(ctx, who)
	err := s.replica.Transact(ctx, func(batch *replica.Batch) error {
		t = s.newTransaction(ctx, who, batch)
		t.historyBytes = historyBytes
		if err := t.screen(who); err != nil {
			return err
		}
		if err := run(t); err != nil {
			return err
		}
		rows = batch.EndRequest(t.Undoes)
		logged = batch.LogBytesOfLast(len(rows))
		if dryRun {
			return errDryRun
		}
		return nil
	})
	switch {
	case err != nil && !errors.Is(err, errDryRun):
		return xcap.Written{}, nil, err
	case dryRun || len(rows) == 0:
		return t.Written, rows, nil
	}
	if s.limitsHistoryOf(who) {
		s.ledger.Add(who.Name(), logged)
	}
	if who.Has(auth.Admin) {
		ReceiptOf(ctx).Change = rows[0].Request.ID
	}
	if len(t.Written.Warnings) > 0 {
		s.config.Log.WarnContext(ctx, "stored with warnings", "document", rows[len(rows)-1].Path, "by", who.Name(), "warnings", t.Written.Warnings)
	}
	return t.Written, rows, nil
}

// Draft returns a transaction that is never committed, on the documents as a reader sees them.
func (s *Server) Draft(r *Reader, who auth.Identity) *Transaction {
	t := s.newTransaction(r.ctx, who, s.replica.Draft())
	t.Now = r.Now
	return t
}

// Write creates or changes a document.
func (s *Server) Write(ctx context.Context, caller xcap.Caller, ref xcap.Ref, edit xcap.Edit) (xcap.Written, error) {
	return s.transactAt(ctx, caller.Identity, ref, func(t *Transaction, at Target, _ *Document) error { return t.Write(at, edit) })
}

// Delete deletes a document.
func (s *Server) Delete(ctx context.Context, caller xcap.Caller, ref xcap.Ref, conditions xcap.Preconditions) error {
	_, err := s.transactAt(ctx, caller.Identity, ref, func(t *Transaction, at Target, d *Document) error {
		if at.Remove != nil {
			return at.Remove(t, at.Ref, d, conditions)
		}
		if err := at.MayWrite(t.Who, at.Ref, d); err != nil {
			return err
		}
		return t.DeleteIf(at.Ref, d, conditions)
	})
	return err
}

// transactAt is Transact for the target that a user means by an address, and the document there.
func (s *Server) transactAt(ctx context.Context, who auth.Identity, ref xcap.Ref, run func(*Transaction, Target, *Document) error) (xcap.Written, error) {
	at, err := s.WritableTarget(who, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	return s.Transact(ctx, who, func(t *Transaction) error {
		at, d, err := t.Resolve(who, at)
		if err != nil {
			return err
		}
		return run(t, at, d)
	})
}

// Post carries out the operation that a body asks of a usage.
func (s *Server) Post(ctx context.Context, caller xcap.Caller, ref xcap.Ref, body *xmldoc.Document, conditions xcap.Preconditions) (xcap.Reply, error) {
	at, err := s.Target(caller.Identity, ref)
	if err != nil {
		return xcap.Reply{}, err
	}
	if at.Post == nil {
		return xcap.Reply{}, refusal.MethodNotAllowed.New("%s takes no POST", at.AUID)
	}
	operation, err := at.Post(caller, body, conditions)
	if err != nil {
		return xcap.Reply{}, err
	}
	if operation.Query != nil {
		r, err := s.BeginReading(ctx, caller.Identity)
		if err != nil {
			return xcap.Reply{}, err
		}
		return operation.Query(r, at)
	}
	var reply xcap.Reply
	_, err = s.Transact(ctx, caller.Identity, func(t *Transaction) (err error) {
		reply, err = operation.Change(t, at)
		return err
	})
	return reply, err
}

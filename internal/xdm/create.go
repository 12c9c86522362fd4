package xdm

import (
	"cmp"
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/schema"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// CreateGroup creates a group, or forms a temporary one, in the tree of an
// owner; the user's own if that is "".
func (s *Server) CreateGroup(ctx context.Context, who auth.Identity, owner string, doc *xmldoc.Document) (xcap.Written, error) {
	if err := checkOwner(owner); err != nil {
		return xcap.Written{}, err
	}
	if err := uri.Check(groupdoc.IDOf(doc)); err != nil {
		return xcap.Written{}, xcap.ConstraintFailure.New("URI syntax error: the group ID is %.80q; %v", groupdoc.IDOf(doc), err)
	}
	ref := groups{}.home(cmp.Or(owner, who.Name()), "", doc)
	if groupdoc.IsTemporary(doc) {
		return s.Regroup(ctx, who, ref, doc, xcap.Preconditions{})
	}
	at, err := targetOf(who, ref)
	if err != nil {
		return xcap.Written{}, err
	}
	return s.transact(ctx, who, func(t *transaction) error { return t.write(at, t.creating(at, doc)) })
}

func checkOwner(owner string) error {
	if err := uri.Check(owner); err != nil && owner != "" {
		return refusal.BadRequest.New("the owner is %.80q; %v", owner, err)
	}
	return nil
}

// creating is the edit that puts a group where no document is.
func (t *transaction) creating(at target, doc *xmldoc.Document) xcap.Edit {
	return func(current *xcap.Version) (*xmldoc.Document, error) {
		if current == nil {
			return doc, nil
		}
		d, _, err := t.validate(at, nil, doc)
		report := &schema.Report{}
		if err == nil {
			err = t.checkNewID(d, report)
		}
		if problem, taken := report.Failure(); taken {
			return nil, xcap.Rejected(doc, problem)
		}
		return nil, cmp.Or(err, error(xcap.ConstraintFailure.New("another group is at %s", at.ref.Path())))
	}
}

package groups

import (
	"cmp"
	"context"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Create creates a group, or forms a temporary one, in the tree of its owner; by default the user's own.
func (s *Service) Create(ctx context.Context, who auth.Identity, wanted client.NewGroup) (Changed, error) {
	doc, err := groupedit.New(wanted)
	if err != nil {
		return Changed{}, err
	}
	if err := CheckOwner(wanted.Owner); err != nil {
		return Changed{}, err
	}
	id := groupdoc.IDOf(doc)
	if err := uri.Check(id); err != nil {
		return Changed{}, xcap.ConstraintFailure.New("URI syntax error: the group ID is %.80q; %v", id, err)
	}
	at, err := s.documents.Target(who, home(cmp.Or(wanted.Owner, who.Name()), "", doc))
	if err != nil {
		return Changed{}, err
	}
	created, err := s.change(ctx, who, id, func(t *xdm.Transaction) error {
		t.Composed = true
		doc, err := t.WithinLimits(s.Policy.Named(t, doc))
		if err != nil {
			return err
		}
		if groupdoc.IsTemporary(doc) {
			return s.Policy.form(t, at, doc, xcap.Preconditions{})
		}
		return s.Policy.WriteNew(t, at, doc)
	})
	return created.warnedOfEmptyConditions(wanted.Rules...), err
}

// CheckOwner refuses an owner that is neither "" nor an ID.
func CheckOwner(owner string) error {
	if err := uri.Check(owner); err != nil && owner != "" {
		return refusal.BadRequest.New("the owner is %.80q; %v", owner, err)
	}
	return nil
}

// WriteNew puts a group where no document is. If one is there, the refusal offers a free ID where that helps.
func (p Policy) WriteNew(t *xdm.Transaction, at xdm.Target, doc *xmldoc.Document) error {
	return t.Write(at, func(current *xcap.Version) (*xmldoc.Document, error) {
		if current == nil {
			return doc, nil
		}
		d, _, err := t.Validate(at, nil, doc)
		if err != nil {
			return nil, err
		}
		report := &schema.Report{}
		if err := p.checkNewID(t, Of(d), report); err != nil {
			return nil, err
		}
		return nil, cmp.Or(t.Reject(doc, report), error(xcap.ConstraintFailure.New("another group is at %s", at.Ref.Path())))
	})
}

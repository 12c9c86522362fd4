package groups

import (
	"context"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// Service is every operation on a group that is not an edit of its XML over XCAP.
type Service struct {
	Policy    Policy
	documents *xdm.Server
	// store is only searched: every document is read through documents.
	store *store.Store
}

// NewService returns the operations on the groups of a server that has the policy's usages.
func NewService(documents *xdm.Server, st *store.Store, policy Policy) *Service {
	return &Service{Policy: policy, documents: documents, store: st}
}

// View is a group as one user sees it.
type View struct {
	xcap.Version
	// Group is the meaning of the view, not of the whole document.
	Group *groupdoc.Group
	// Owner is "" for a user who is only a member.
	Owner    string
	MayWrite bool
	// Revision is that of the last change; 0 for a user who may not write.
	Revision int64
	// EffectiveMembers are those of a temporary group, as far as the user may see them.
	EffectiveMembers []EffectiveMember
}

// Summary returns what a list says of the group.
func (v View) Summary() client.Summary {
	s := groupedit.Summarize(v.Group)
	s.Owner, s.ETag = v.Owner, xcap.Quote(v.ETag)
	if v.Group.Temporary {
		s.EffectiveMemberCount = new(len(v.EffectiveMembers))
	}
	return s
}

// Describe returns all of the group.
func (v View) Describe() client.Group {
	described := groupedit.Describe(v.Group)
	described.Summary = v.Summary()
	return described
}

// Get returns a user's view of a group.
func (s *Service) Get(ctx context.Context, who auth.Identity, id string) (View, error) {
	r, d, err := s.begin(ctx, who, id)
	if err != nil {
		return View{}, err
	}
	return viewOf(r, who, d)
}

// begin finds a group, without yet asking whether the user may read it.
func (s *Service) begin(ctx context.Context, who auth.Identity, id string) (*xdm.Reader, *xdm.Document, error) {
	at, err := s.documents.Target(who, Ref(id))
	if err != nil {
		return nil, nil, err
	}
	r, err := s.documents.BeginReading(ctx, who)
	if err != nil {
		return nil, nil, err
	}
	d, err := r.At(at)
	if err == nil && d == nil {
		err = noGroup(id)
	}
	return r, d, err
}

// beginAsReader is begin for a user who must be allowed to read the group.
func (s *Service) beginAsReader(ctx context.Context, who auth.Identity, id string) (*xdm.Reader, *membership.Group, error) {
	r, d, err := s.begin(ctx, who, id)
	if err == nil {
		_, err = view(r, who, d.Ref, d)
	}
	return r, Of(d), err
}

func noGroup(id string) error { return refusal.NotFound.New("there is no group %.200s", id) }

func viewOf(r *xdm.Reader, who auth.Identity, d *xdm.Document) (View, error) {
	version, err := view(r, who, d.Ref, d)
	if err != nil {
		return View{}, err
	}
	v := View{Version: version, Group: ContentOf(d), MayWrite: mayWrite(who, d.Ref, d) == nil}
	if version.Doc != d.XML {
		v.Group = groupdoc.Read(version.Doc, &schema.Report{})
	}
	if xdm.ReadsTree(who, d.XUI) {
		v.Owner = d.XUI
	}
	if v.MayWrite {
		v.Revision = d.Revision
	}
	if v.Group.Temporary {
		v.EffectiveMembers, err = effectiveMembers(r, who, Of(d))
	}
	return v, err
}

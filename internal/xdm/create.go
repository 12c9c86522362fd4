package xdm

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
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

// checkNewID requires a free ID in the server's domain, and offers one in place of any other (TS 24.481 §6.3.2.3).
func (t *transaction) checkNewID(d *document, report *schema.Report) error {
	if err := uri.Check(d.group.ID); err != nil {
		problem, err := t.offerID(d, fmt.Sprintf("URI syntax error: the group ID is %.80q; %v", d.group.ID, err))
		return cmp.Or(err, error(xcap.Rejected(d.xml, problem)))
	}
	fault := fmt.Sprintf("the group ID %s is in use", d.group.ID)
	if domain := strings.ToLower(t.config.Domain); domain != "" && uri.Domain(d.GroupID) != domain {
		fault = fmt.Sprintf("the group ID %s is outside this server's domain, %s", d.group.ID, domain)
	} else if holder, err := t.find(key{group: d.GroupID}); holder == nil {
		return err
	}
	problem, err := t.offerID(d, fault)
	report.Record(problem)
	return err
}

// offerID returns the problem of a group's ID, with a free ID that resembles it.
func (t *transaction) offerID(d *document, fault string) (schema.Problem, error) {
	const longestKept = 100
	user, domain := uri.User(d.GroupID), uri.Domain(d.GroupID)
	if uri.Check(d.group.ID) != nil {
		user, domain = uri.Slug(cmp.Or(d.group.Name, user, d.group.ID)), ""
	}
	if user == "" || len(user) > longestKept {
		user = "group"
	}
	free, err := t.freeID(user, cmp.Or(strings.ToLower(t.config.Domain), domain, uri.Domain(d.XUI), "example.org"))
	return schema.Problem{
		Kind: schema.NotUnique, Offset: d.group.Offset(), Message: fault + "; " + free + " is free", Field: groupdoc.IDField, Alternative: free,
	}, err
}

// freeID tries a user part as it is, then with a number, and then with random letters.
func (t *transaction) freeID(user, domain string) (string, error) {
	const highestNumber = 9
	for n, suffix := 2, ""; ; n++ {
		id := "sip:" + user + suffix + "@" + domain
		if holder, err := t.find(key{group: uri.Canonical(id)}); holder == nil {
			return id, err
		}
		suffix = "-" + strconv.Itoa(n)
		if n > highestNumber {
			suffix = "-" + strings.ToLower(rand.Text()[:8])
		}
	}
}

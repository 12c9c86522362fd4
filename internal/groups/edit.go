package groups

import (
	"context"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Edit returns the next version of a group.
type Edit func(current *groupdoc.Group) (*xmldoc.Document, error)

// Changed is the outcome of a write: the group as that write left it, even if another has followed.
type Changed struct {
	View
	Warnings []string
}

// Written returns the ETag and the warnings.
func (c Changed) Written() xcap.Written { return xcap.Written{ETag: c.ETag, Warnings: c.Warnings} }

// warnedOfEmptyConditions adds a warning for each empty array, which reads like "nobody" and is no condition at all.
func (c Changed) warnedOfEmptyConditions(list ...client.Rule) Changed {
	isEmpty := func(items []string) bool { return items != nil && len(items) == 0 }
	for _, rule := range list {
		warn := func(field, effect string) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the rule %s has an empty %s array, which is no condition, so the rule grants %s; to grant nothing, remove the rule", rule.ID, field, effect))
		}
		switch conditions := rule.Conditions; {
		case isEmpty(conditions.Users) && len(conditions.Domains) == 0:
			warn("users", "to everyone who meets its other conditions")
		case conditions.Domains != nil && len(conditions.Domains)+len(conditions.Users) == 0:
			warn("domains", "to everyone who meets its other conditions")
		case isEmpty(conditions.Lists):
			warn("lists", "to everyone who meets its other conditions")
		case isEmpty(conditions.Services):
			warn("services", "in every service")
		case conditions.Validity != nil && len(conditions.Validity) == 0:
			warn("validity", "at all times")
		}
	}
	return c
}

// change runs a write, and reads the group in the same transaction.
func (s *Service) change(ctx context.Context, who auth.Identity, id string, write func(*xdm.Transaction) error) (Changed, error) {
	var after View
	written, err := s.documents.Transact(ctx, who, func(t *xdm.Transaction) error {
		if err := write(t); err != nil {
			return err
		}
		d, err := t.Find(xdm.Key{GroupID: uri.Canonical(id)})
		if err == nil {
			after, err = viewOf(t.Reader, who, d)
		}
		return err
	})
	return Changed{after, written.Warnings}, err
}

// Edit changes a group, if the conditions hold. Its messages cite lines of the XML.
func (s *Service) Edit(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, edit Edit) (Changed, error) {
	return s.edit(ctx, who, id, func(t *xdm.Transaction, at xdm.Target) error { return EditIn(t, at, conditions, edit) })
}

// compose is Edit for a user who does not see the XML.
func (s *Service) compose(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, edit Edit) (Changed, error) {
	return s.edit(ctx, who, id, func(t *xdm.Transaction, at xdm.Target) error {
		t.Composed = true
		return EditIn(t, at, conditions, edit)
	})
}

func (s *Service) edit(ctx context.Context, who auth.Identity, id string, write func(*xdm.Transaction, xdm.Target) error) (Changed, error) {
	at, err := s.documents.Target(who, Ref(id))
	if err != nil {
		return Changed{}, err
	}
	return s.change(ctx, who, id, func(t *xdm.Transaction) error { return write(t, at) })
}

// EditIn is Edit within a transaction.
func EditIn(t *xdm.Transaction, at xdm.Target, conditions xcap.Preconditions, edit Edit) error {
	d, err := t.At(at)
	if err != nil {
		return err
	} else if d == nil {
		return noGroup(at.Ref.Name)
	}
	return t.Write(at, func(current *xcap.Version) (*xmldoc.Document, error) {
		if err := conditions.Check(current); err != nil {
			return nil, err
		}
		g, err := currentContent(ContentOf(d), t.Now)
		if err != nil {
			return nil, err
		}
		return t.WithinLimits(edit(g))
	})
}

// Change changes the parts of a group that are given.
func (s *Service) Change(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, change client.GroupChange) (Changed, error) {
	c, err := s.compose(ctx, who, id, conditions, func(g *groupdoc.Group) (*xmldoc.Document, error) { return groupedit.Change(g.Document(), change) })
	return c.warnedOfEmptyConditions(change.Rules...), err
}

// PutMember adds a member, or changes the details that are given.
func (s *Service) PutMember(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, m client.Member) (c Changed, created bool, err error) {
	c, err = s.compose(ctx, who, id, conditions, func(g *groupdoc.Group) (*xmldoc.Document, error) {
		_, existed := groupedit.Member(g, m.ID)
		created = !existed
		return groupedit.PutMember(g, m)
	})
	return c, created, err
}

// RemoveMember removes a user's entry.
func (s *Service) RemoveMember(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, user string) (Changed, error) {
	return s.compose(ctx, who, id, conditions, func(g *groupdoc.Group) (*xmldoc.Document, error) { return groupedit.RemoveMember(g.Document(), user) })
}

// PutRule adds a rule, or replaces the one with its ID.
func (s *Service) PutRule(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, rule client.Rule) (c Changed, created bool, err error) {
	c, err = s.compose(ctx, who, id, conditions, func(g *groupdoc.Group) (*xmldoc.Document, error) {
		_, existed := RuleOf(g, rule.ID)
		created = !existed
		return groupedit.PutRule(g.Document(), rule)
	})
	return c.warnedOfEmptyConditions(rule), created, err
}

// RemoveRule removes a rule.
func (s *Service) RemoveRule(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions, rule string) (Changed, error) {
	return s.compose(ctx, who, id, conditions, func(g *groupdoc.Group) (*xmldoc.Document, error) { return groupedit.RemoveRule(g.Document(), rule) })
}

// RuleOf returns the rule that has an ID.
func RuleOf(g *groupdoc.Group, id string) (client.Rule, bool) {
	for _, rule := range groupedit.Rules(g) {
		if rule.ID == id {
			return rule, true
		}
	}
	return client.Rule{}, false
}

// Delete deletes a group, or tears down a temporary one.
func (s *Service) Delete(ctx context.Context, who auth.Identity, id string, conditions xcap.Preconditions) error {
	return s.documents.Delete(ctx, xcap.Caller{Identity: who}, Ref(id), conditions)
}

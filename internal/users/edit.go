package users

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Changed is a user as a write left it.
type Changed struct {
	client.User
	// Created says that it had neither a record nor a group before.
	Created  bool
	Warnings []string
}

// Written returns the ETag and the warnings.
func (c Changed) Written() xcap.Written {
	return xcap.Written{ETag: xcap.Unquote(c.ETag), Warnings: c.Warnings}
}

// edit is one transaction of an administrator.
type edit struct {
	*xdm.Transaction
	*Service
	// user is the one that it is about, if any, as it was at the start.
	user     person
	warnings []string
}

func (s *Service) transact(ctx context.Context, admin auth.Identity, run func(*edit) error) (warnings []string, err error) {
	if err := cmp.Or(requireAdmin(admin), admin.Require(auth.AllScopes)); err != nil {
		return nil, err
	}
	_, err = s.documents.Transact(ctx, admin, func(t *xdm.Transaction) error {
		t.Composed = true
		e := &edit{Transaction: t, Service: s}
		err := run(e)
		warnings = e.warnings
		return err
	})
	return warnings, err
}

// change runs an edit of one user, and reads the user in the same transaction.
func (s *Service) change(ctx context.Context, admin auth.Identity, user string, run func(*edit) error) (changed Changed, err error) {
	changed.Warnings, err = s.transact(ctx, admin, func(e *edit) error {
		id, err := canonicalID(user)
		if err != nil {
			return err
		}
		if e.user, err = s.policy.findPerson(e.Reader, id); err != nil {
			return err
		}
		if err := cmp.Or(e.warnOfLetterCase(), run(e)); err != nil {
			return err
		}
		after, err := s.policy.findPerson(e.Reader, e.user.ID)
		if err != nil {
			return err
		}
		changed.Created = !e.user.exists() && after.exists()
		changed.User, err = s.policy.describe(e.Reader, after)
		return err
	})
	return changed, err
}

// warnOfLetterCase warns when Ann is typed and there is an ann, who is another user.
func (e *edit) warnOfLetterCase() error {
	lower := strings.ToLower(e.user.ID)
	if lower == e.user.ID {
		return nil
	}
	other, err := e.policy.findPerson(e.Reader, lower)
	if other.exists() {
		e.warn("there is also a user %s, and this does not touch that one: an ID's letter case counts", lower)
	}
	return err
}

// requireOwnID refuses to treat a user's MCVideo or MCData ID as a user, which would change or remove the whole entry.
func (e *edit) requireOwnID() error {
	if owner := e.user.belongsTo(); owner != "" {
		return refusal.Conflict.New("%s is an MCVideo or MCData ID of %s; name that user instead", e.user.ID, owner)
	}
	return nil
}

func (e *edit) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(e.warnings, warning) {
		e.warnings = append(e.warnings, warning)
	}
}

// write puts a document that was just composed, unless composing it failed.
func (e *edit) write(ref xcap.Ref, doc *xmldoc.Document, composing error) error {
	at, err := e.documents.WritableTarget(e.Who, ref)
	if err := cmp.Or(composing, err); err != nil {
		return err
	}
	return e.keepWarnings(e.Write(at, xdm.Replacing(doc)))
}

func (e *edit) keepWarnings(err error) error {
	for _, warning := range e.Written.Warnings {
		e.warn("%s", warning)
	}
	return err
}

func (e *edit) check(conditions xcap.Preconditions) error {
	if !e.user.exists() {
		return conditions.Check(nil)
	}
	current, err := e.policy.describe(e.Reader, e.user)
	return cmp.Or(err, conditions.Check(&xcap.Version{ETag: xcap.Unquote(current.ETag)}))
}

// checkText returns a name or a reason without the space around it.
func checkText(field, text string) (string, error) {
	isUnfit := func(r rune) bool { return unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF }
	text = strings.TrimSpace(text)
	switch {
	case !utf8.ValidString(text):
		return "", refusal.BadRequest.New("the %s is not UTF-8", field)
	case strings.ContainsFunc(text, isUnfit):
		return "", refusal.BadRequest.New("the %s holds a control character; it must be one line of text", field)
	case utf8.RuneCountInString(text) > userdoc.MaxTextLength:
		return "", refusal.BadRequest.New("the %s is over the limit of %d characters", field, userdoc.MaxTextLength)
	}
	return text, nil
}

// Put adds a user, or changes the parts that are given. It does all of that, or nothing.
func (s *Service) Put(ctx context.Context, admin auth.Identity, user string, conditions xcap.Preconditions, change client.UserChange) (Changed, error) {
	return s.change(ctx, admin, user, func(e *edit) error {
		if err := cmp.Or(e.requireOwnID(), e.check(conditions), checkGroups(change)); err != nil {
			return err
		}
		if err := e.writeRecord(change); err != nil {
			return err
		}
		leave := change.RemoveGroups
		for _, g := range e.user.groups {
			if change.Groups != nil && !g.Temporary && !namesGroup(change.Groups, g.Key) {
				leave = append(slices.Clip(leave), g.Key)
			}
		}
		for _, id := range leave {
			if err := e.leave(id); err != nil {
				return err
			}
		}
		for _, id := range slices.Concat(change.Groups, change.AddGroups) {
			if err := e.join(id); err != nil {
				return err
			}
		}
		return e.warnOfWhatTheRadioGets(change)
	})
}

func namesGroup(ids []string, key string) bool {
	return slices.ContainsFunc(ids, func(id string) bool { return uri.Canonical(id) == key })
}

func checkGroups(change client.UserChange) error {
	const mostGroups = 1000
	if len(change.Groups)+len(change.AddGroups)+len(change.RemoveGroups) > mostGroups {
		return refusal.TooLarge.New("the change names more than the limit of %d groups", mostGroups)
	}
	for _, id := range change.RemoveGroups {
		if namesGroup(slices.Concat(change.Groups, change.AddGroups), uri.Canonical(id)) {
			return refusal.BadRequest.New("the user is both to join and to leave %.200s; choose one", id)
		}
	}
	return nil
}

func (e *edit) writeRecord(change client.UserChange) (err error) {
	next := e.user.Record
	if change.Name != nil {
		if next.Name, err = checkText("name", *change.Name); err != nil {
			return err
		}
	}
	if change.Template != nil {
		next.Template = strings.ToLower(strings.TrimSpace(*change.Template))
	}
	if next.Template != "" {
		if err := requireTemplate(e.Reader, next.Template); err != nil {
			return err
		}
	}
	if e.user.hasRecord && next == e.user.Record {
		return nil
	}
	e.user.Name = next.Name // for the entries that follow
	doc, err := next.Document()
	return e.write(userdoc.RecordKind.Ref(next.ID), doc, err)
}

func (e *edit) warnOfWhatTheRadioGets(change client.UserChange) error {
	if e.user.suspended {
		e.warn("%s is suspended, and stays so until it is resumed", e.user.ID)
	}
	if e.user.template == nil {
		e.warn("this server derives no profiles yet, so a radio learns nothing of this; run gms init")
		return nil
	}
	if change.Template == nil && len(change.Groups)+len(change.AddGroups)+len(change.RemoveGroups) == 0 {
		return nil
	}
	return e.warnOfStoredProfiles("does not follow its template or its groups")
}

func (e *edit) warnOfStoredProfiles(consequence string) error {
	for _, kind := range configdoc.KindsOf(configdoc.ProfileClass) {
		stored, err := configuration.StoredProfiles(e.Reader, kind, e.user.ID)
		if err != nil {
			return err
		}
		if len(stored) > 0 {
			e.warn("the user has a stored %s profile, which %s: %s", kind.Service, consequence, stored[0].Path)
		}
	}
	return nil
}

// group returns a group that must exist, and whether it holds the user now.
func (e *edit) group(id string) (g *membership.Group, holdsUser bool, err error) {
	if g, err = groups.Library(e.Reader).Group(uri.Canonical(id)); g == nil {
		return nil, false, cmp.Or(err, error(refusal.NotFound.New("there is no group %.200s, so nothing was changed", id)))
	}
	facts, err := groups.Facts(e.Reader, g, []string{e.user.ID})
	return g, facts.Member, err
}

func (e *edit) editGroup(g *membership.Group, next groups.Edit) error {
	at, err := e.documents.Target(e.Who, groups.Ref(g.Key))
	if err != nil {
		return err
	}
	return e.keepWarnings(groups.EditIn(e.Transaction, at, xcap.Preconditions{}, next))
}

func (e *edit) putEntry(g *membership.Group, entry client.Member) error {
	return e.editGroup(g, func(g *groupdoc.Group) (*xmldoc.Document, error) {
		return groupedit.PutMember(g, entry)
	})
}

func (e *edit) removeEntry(g *membership.Group) error {
	return e.editGroup(g, func(g *groupdoc.Group) (*xmldoc.Document, error) {
		return groupedit.RemoveMember(g.Document(), e.user.ID)
	})
}

// join leaves alone a group that holds the user already, by whatever route.
func (e *edit) join(id string) error {
	g, holdsUser, err := e.group(id)
	if err != nil || holdsUser {
		return err
	}
	entry := client.Member{ID: e.user.ID}
	if name := e.user.name(); name != "" {
		entry.Name = &name
	}
	return e.putEntry(g, entry)
}

// leave removes the user's entry. An external list may serve other groups too, so it is only warned of.
func (e *edit) leave(id string) error {
	g, holdsUser, err := e.group(id)
	switch {
	case err != nil:
		return err
	case !holdsUser:
		return refusal.NotFound.New("%.200s is not in %.200s, so nothing was changed", e.user.ID, id)
	case !g.Temporary && slices.ContainsFunc(g.EntriesOf([]string{e.user.ID}), func(m groupdoc.Member) bool { return m.IDs[0] != e.user.ID }):
		e.warn("%s is still in %s, as an ID in another user's entry; edit that entry", e.user.ID, g.ID)
		return nil
	case g.Temporary || len(g.EntriesOf([]string{e.user.ID})) > 0:
		if err := e.removeEntry(g); err != nil {
			return err
		}
	}
	_, holdsUser, err = e.group(id)
	if holdsUser {
		e.warn("%s is still in %s, through an external list; remove it from that list", e.user.ID, g.ID)
	}
	return err
}

// Move takes a user's entry, with its details, from one group to another.
func (s *Service) Move(ctx context.Context, admin auth.Identity, user string, move client.Move) (Changed, error) {
	return s.change(ctx, admin, user, func(e *edit) error {
		if move.From == "" || move.To == "" || uri.Canonical(move.From) == uri.Canonical(move.To) {
			return refusal.BadRequest.New("a move needs two different groups, from and to")
		}
		from, isMember, fromErr := e.group(move.From)
		to, _, toErr := e.group(move.To)
		if err := cmp.Or(e.requireOwnID(), fromErr, toErr); err != nil {
			return err
		}
		entry, found := groupedit.Member(from.Group, e.user.ID)
		switch {
		case !isMember:
			return refusal.NotFound.New("%.200s is not in %s, so nothing was changed", e.user.ID, from.ID)
		case !found || from.Temporary || uri.Canonical(entry.ID) != e.user.ID:
			return refusal.Conflict.New("%s has no entry of its own in %s to move; change the list, the constituent or the entry that brings it in", e.user.ID, from.ID)
		}
		if _, isThere := groupedit.Member(to.Group, e.user.ID); isThere && !to.Temporary {
			e.warn("%s was in %s already, and keeps its details there", e.user.ID, to.ID)
		} else if err := e.putEntry(to, entry); err != nil {
			return err
		}
		if err := e.leave(from.Key); err != nil {
			return err
		}
		return e.warnOfStoredProfiles("does not follow its groups")
	})
}

// RemovalTitle marks the changes of Remove in the log, so that no undo of an earlier change lets the user back in.
const RemovalTitle = "Removal of a user"

// Remove removes a user's record, and its entry in every group. It lifts no suspension, and deletes no stored profile.
func (s *Service) Remove(ctx context.Context, admin auth.Identity, user string, conditions xcap.Preconditions) (warnings []string, err error) {
	changed, err := s.change(ctx, admin, user, func(e *edit) error {
		if !e.user.exists() {
			return noUser(e.user)
		}
		if err := cmp.Or(e.requireOwnID(), e.check(conditions)); err != nil {
			return err
		}
		e.Title = RemovalTitle
		for _, g := range e.user.groups {
			if g.Temporary {
				continue // the user leaves it with the constituent
			}
			if err := e.leave(g.Key); err != nil {
				return err
			}
		}
		if e.user.suspended {
			e.warn("%s stays suspended, also if it is added again", e.user.ID)
		}
		if err := e.warnOfStoredProfiles("stays"); err != nil {
			return err
		}
		d, err := find(e.Reader, userdoc.RecordKind, e.user.ID)
		if d == nil {
			return err
		}
		return e.DeleteIf(d.Ref, d, xcap.Preconditions{})
	})
	return changed.Warnings, err
}

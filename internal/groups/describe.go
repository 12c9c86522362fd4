package groups

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// Title returns what people call a group: its name, or else its ID.
func Title(g *groupdoc.Group) string { return shortened(cmp.Or(g.Name, g.ID)) }

func shortened(name string) string {
	return fmt.Sprintf("%.100s", strings.Join(strings.Fields(name), " "))
}

// teller gathers the clauses that describe one change.
type teller struct {
	r       *xdm.Reader
	users   Users
	clauses []string
	befell  []string
}

func (t *teller) say(format string, args ...any) {
	t.clauses = append(t.clauses, fmt.Sprintf(format, args...))
}

func (t *teller) description() xdm.Description {
	return xdm.Description{Summary: strings.Join(t.clauses, "; "), Users: t.befell}
}

// Enumerate returns "A", "A and B", "A, B and C" or "A, B and 7 more". It asks only for the names that it shows.
func Enumerate(count int, name func(i int) string) string {
	switch count {
	case 0:
		return "nothing"
	case 1:
		return name(0)
	case 2:
		return name(0) + " and " + name(1)
	case 3:
		return name(0) + ", " + name(1) + " and " + name(2)
	}
	return fmt.Sprintf("%s, %s and %d more", name(0), name(1), count-2)
}

// nameOf returns what people call a user: the name in its entry, or else in its record.
func (t *teller) nameOf(id, inEntry string) string {
	if inEntry != "" {
		return shortened(inEntry)
	}
	return cmp.Or(shortened(t.users.RecordedName(t.r, id)), Unnamed(id))
}

// unnamedMark stands around an ID in a summary. No name holds it, since XML does not allow it.
const unnamedMark = "\x01"

// Unnamed marks a user whose name a summary lacks. Looking for one in all the user's groups would hold up a write, so WithNames does that.
func Unnamed(id string) string { return unnamedMark + id + unnamedMark }

// WithNames returns a summary with each Unnamed user's name, or with its ID if nameOf gives none.
func WithNames(summary string, nameOf func(id string) string) string {
	parts := strings.Split(summary, unnamedMark)
	for i := 1; i < len(parts); i += 2 {
		parts[i] = cmp.Or(shortened(nameOf(parts[i])), parts[i])
	}
	return strings.Join(parts, "")
}

// sayOf says a clause whose first verb is %s, for some members' names. With no members it says nothing.
func (t *teller) sayOf(members []groupdoc.Member, format string, args ...any) {
	if len(members) == 0 {
		return
	}
	t.mention(members)
	names := Enumerate(len(members), func(i int) string { return t.nameOf(members[i].IDs[0], members[i].Name()) })
	t.say(format, append([]any{names}, args...)...)
}

func (t *teller) mention(members []groupdoc.Member) {
	for _, m := range members {
		t.befell = append(t.befell, m.IDs...)
	}
}

// describe words a change to a group for the server's log.
func (p Policy) describe(r *xdm.Reader, by string, beforeDocument, afterDocument *xdm.Document) xdm.Description {
	t := &teller{r: r, users: p.Users}
	before, after := ContentOf(beforeDocument), ContentOf(afterDocument)
	switch {
	case before == nil && after.Temporary:
		t.say("%s formed from %s%s", Title(after), t.constituentsOf(after), untilClause(after.Until))
	case before == nil && len(after.Members) == 0:
		t.say("%s created", Title(after))
	case before == nil:
		t.sayOf(after.Members, "%[2]s created with %[1]s", Title(after))
	case after == nil && before.Temporary && by == ServerAuthor:
		t.say("%s reached its end, which frees %s", Title(before), t.constituentsOf(before))
	case after == nil && before.Temporary:
		t.say("%s torn down, which frees %s", Title(before), t.constituentsOf(before))
	case after == nil:
		t.say("%s deleted", Title(before))
		t.mention(before.Members)
	default:
		t.sayMembers(before, after, by)
		t.sayRest(before, after)
		if len(t.clauses) == 0 && before.Marks() == after.Marks() {
			t.say("%s edited", Title(after))
		}
	}
	description := t.description()
	description.KeepsMembers = before != nil && after != nil && keepsMembers(before, after)
	return description
}

// keepsMembers reports whether a change at most adds permanent members, as far as membership goes.
func keepsMembers(before, after *groupdoc.Group) bool {
	gone, gained := before.MembersDifferingFrom(after)
	isLost := func(m groupdoc.Member) bool {
		now := after.EntriesOf(m.IDs)
		return len(now) != 1 || !now[0].SameIDs(m)
	}
	hasEnd := func(m groupdoc.Member) bool { return !m.Until().IsZero() }
	return !slices.ContainsFunc(gone, isLost) && !slices.ContainsFunc(gone, hasEnd) && !slices.ContainsFunc(gained, hasEnd) &&
		haveSameLists(before, after) && before.Policy.Disabled == after.Policy.Disabled && before.Until.Equal(after.Until) &&
		before.RegroupedInto == after.RegroupedInto && slices.Equal(before.Constituents, after.Constituents)
}

func haveSameLists(before, after *groupdoc.Group) bool {
	return slices.EqualFunc(before.Externals, after.Externals, func(a, b rules.ListReference) bool { return a.Anchor == b.Anchor })
}

func (t *teller) constituentsOf(temporary *groupdoc.Group) string {
	return Enumerate(len(temporary.Constituents), func(i int) string {
		if g, _ := (library{t.r}).Group(temporary.Constituents[i]); g != nil { // it is only a name
			return Title(g.Group)
		}
		return temporary.Constituents[i]
	})
}

func untilClause(end time.Time) string {
	if end.IsZero() {
		return ""
	}
	return " until " + when.Format(end)
}

// sharedEnd returns the end that all of some members have; zero if they differ.
func sharedEnd(members []groupdoc.Member) time.Time {
	if len(members) == 0 || slices.ContainsFunc(members, func(m groupdoc.Member) bool { return !m.Until().Equal(members[0].Until()) }) {
		return time.Time{}
	}
	return members[0].Until()
}

func (t *teller) sayMembers(before, after *groupdoc.Group, by string) {
	var added, removed, madePermanent, givenEnd, edited []groupdoc.Member
	gone, gained := before.MembersDifferingFrom(after)
	for _, m := range gained {
		switch was := before.EntriesOf(m.IDs); {
		case len(was) == 0:
			added = append(added, m)
		case !was[0].Until().IsZero() && m.Until().IsZero():
			madePermanent = append(madePermanent, m)
		case !was[0].Until().Equal(m.Until()):
			givenEnd = append(givenEnd, m)
		case !xmledit.MeanTheSame(was[0].Element(), m.Element()):
			edited = append(edited, m)
		}
	}
	for _, m := range gone {
		if len(after.EntriesOf(m.IDs)) == 0 {
			removed = append(removed, m)
		}
	}
	title := Title(after)
	t.sayOf(added, "%s added to %s%s", title, untilClause(sharedEnd(added)))
	if by == ServerAuthor {
		t.sayOf(removed, "%s removed from %s, as the access had ended", title)
	} else {
		t.sayOf(removed, "%s removed from %s", title)
	}
	t.sayOf(madePermanent, "%s made permanent in %s", title)
	t.sayOf(givenEnd, "%s now in %s%s", title, cmp.Or(untilClause(sharedEnd(givenEnd)), " until a new end"))
	t.sayOf(edited, "%s given new details in %s", title)
}

func (t *teller) sayRest(before, after *groupdoc.Group) {
	title := Title(after)
	if !haveSameLists(before, after) {
		t.say("the external lists of %s changed", title)
	}
	if before.IsSameOutsideList(after) {
		return
	}
	if before.Name != after.Name {
		t.say("%s renamed %s", Title(before), title)
	}
	if !before.Until.Equal(after.Until) {
		t.say("%s now lasts%s", title, cmp.Or(untilClause(after.Until), " until it is torn down"))
	}
	if before.Policy.Disabled != after.Policy.Disabled {
		t.say("%s %s", title, map[bool]string{true: "disabled", false: "enabled"}[after.Policy.Disabled])
	}
	if before.Policy.Services != after.Policy.Services {
		t.say("%s is now for %s", title, strings.Join(groupedit.ServiceNames(after.Policy.Services), ", "))
	}
	sayOfNames := func(names []string, format string) {
		if len(names) > 0 {
			t.say(format, Enumerate(len(names), func(i int) string { return shortened(names[i]) }), title)
		}
	}
	changedRules := compareByKey(rulesByID(before), rulesByID(after))
	sayOfNames(changedRules.Added, "rule %s added to %s")
	sayOfNames(changedRules.Changed, "rule %s changed in %s")
	sayOfNames(changedRules.Removed, "rule %s removed from %s")
	settings := compareByKey(groupedit.Settings(before), groupedit.Settings(after))
	saidAlready := func(name string) bool { return name == "on-network-disabled" }
	sayOfNames(slices.DeleteFunc(slices.Concat(settings.Added, settings.Changed, settings.Removed), saidAlready), "%s changed in %s")
}

// describeLists words a change to a document of resource lists.
func (p Policy) describeLists(r *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	t := &teller{r: r, users: p.Users}
	ref := cmp.Or(after, before).Ref
	title := fmt.Sprintf("the external lists %s of %s", shortened(ref.Name), ref.XUI)
	was, is := timesListed(before), timesListed(after)
	sayWhoGained := func(more, fewer map[string]int, format string) {
		ids := slices.DeleteFunc(slices.Sorted(maps.Keys(more)), func(id string) bool { return more[id] <= fewer[id] })
		if len(ids) > 0 {
			t.say(format, Enumerate(len(ids), func(i int) string { return t.nameOf(ids[i], "") }), title)
			t.befell = append(t.befell, ids...)
		}
	}
	sayWhoGained(is, was, "%s added to %s")
	sayWhoGained(was, is, "%s removed from %s")
	if len(t.clauses) == 0 || before == nil || after == nil {
		t.clauses = []string{title + " " + xdm.Verb(before, after)}
	}
	return t.description()
}

// timesListed counts the lists of a document that hold each user.
func timesListed(d *xdm.Document) map[string]int {
	counts := map[string]int{}
	if d != nil {
		for _, list := range d.Meaning.(*membership.Lists).ByElement {
			for id := range list.Entries {
				counts[id]++
			}
		}
	}
	return counts
}

package groupedit

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// The settings that have fields of their own in client.MemberDetails.
const (
	userPriority    = "user-priority"
	participantType = "participant-type"
)

// Members returns the members from index from up to index to, as far as there are any.
func Members(g *groupdoc.Group, from, to int) []client.Member {
	from, to = max(from, 0), min(to, len(g.Members))
	members := make([]client.Member, 0, max(to, from)-from)
	for i := from; i < to; i++ {
		members = append(members, DescribeMember(g.Members[i]))
	}
	return members
}

// Member returns the member that has an ID, in any service.
func Member(g *groupdoc.Group, id string) (client.Member, bool) {
	found := g.EntriesOf([]string{memberKey(id)})
	if len(found) == 0 {
		return client.Member{}, false
	}
	return DescribeMember(found[0]), true
}

// memberKey returns the canonical ID that an entry with this uri has.
func memberKey(id string) string { return uri.Canonical(uri.Unescaped(xmldoc.Trim(id))) }

// DescribeMember returns what an entry says of its user.
func DescribeMember(member groupdoc.Member) client.Member {
	entry := member.Element()
	m := client.Member{ID: entry.Attr("uri")}
	m.Until = client.EndAt(member.Until())
	var others bool
	for n := range entry.Children() {
		switch value := n.Value(); n.Name() {
		case rl.Name("display-name"):
			m.Name = unlessEmpty(value)
		case gi.Name(participantType):
			m.ParticipantType = unlessEmpty(value)
		case gi.Name(userPriority):
			if priority, err := strconv.Atoi(value); err == nil {
				m.Priority = &priority
			}
		default:
			others = true
		}
	}
	if others {
		settings := memberTable.read(entry)
		delete(settings, userPriority)
		delete(settings, participantType)
		if len(settings) > 0 {
			m.Settings = settings
		}
	}
	return m
}

func unlessEmpty(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

// CompareMembers returns the IDs, as written, of the members that differ. Before may be nil.
func CompareMembers(before, after *groupdoc.Group) (added, updated, removed []string) {
	if before == nil {
		before = &groupdoc.Group{}
	}
	gone, gained := before.MembersDifferingFrom(after)
	for _, m := range gained {
		now := m.Element()
		if was := before.EntriesOf(m.IDs); len(was) == 0 {
			added = append(added, now.Attr("uri"))
		} else if !xmledit.MeanTheSame(was[0].Element(), now) {
			updated = append(updated, now.Attr("uri"))
		}
	}
	for _, m := range gone {
		if len(after.EntriesOf(m.IDs)) == 0 {
			removed = append(removed, m.Element().Attr("uri"))
		}
	}
	return added, updated, removed
}

// PutMembers adds or updates members, and with prune removes all others. Of two
// that name the same entry, the later one's details win.
func PutMembers(doc *xmldoc.Document, members []client.Member, prune bool) (*xmldoc.Document, error) {
	return edit(doc, func(e *editor) { e.addToList(e.putMembers(e.listed(), members, prune), nil) })
}

// PutMember adds or updates one member, without reading the other entries.
func PutMember(g *groupdoc.Group, m client.Member) (*xmldoc.Document, error) {
	var entries []schema.Node
	for _, existing := range g.EntriesOf([]string{memberKey(m.ID)}) {
		entries = append(entries, existing.Element())
	}
	return edit(g.Document(), func(e *editor) { e.addToList(e.putMembers(entries, []client.Member{m}, false), nil) })
}

// RemoveMember removes the entry that has an ID, in any service.
func RemoveMember(doc *xmldoc.Document, id string) (*xmldoc.Document, error) {
	return edit(doc, func(e *editor) {
		if entry, ok := e.findEntry(id); ok {
			e.Remove(entry)
		} else if groupdoc.IsTemporary(doc) {
			e.Fail(refusal.NotFound.New("a temporary group's members are those of its constituents; remove %.200s from those", id))
		} else {
			e.Fail(refusal.NotFound.New("%.200s is not in the list of %.200s", id, e.service.Attr("uri")))
		}
	})
}

// entryIDs appends the canonical IDs of a child of the list, which has none unless it is an entry.
func entryIDs(ids []string, n schema.Node) []string {
	if n.Name() != ls.Name("entry") {
		return ids
	}
	ids = append(ids, uri.Canonical(n.Attr("uri")))
	for child := range n.Children() {
		if name := child.Name(); name == gi.Name("mcvideo-mcvideo-id") || name == gi.Name("mcdata-mcdata-id") {
			ids = append(ids, uri.Canonical(child.Attr("uri")))
		}
	}
	return ids
}

func (e *editor) findEntry(id string) (schema.Node, bool) {
	list, ok := e.service.First(ls.Name("list"))
	if !ok {
		return schema.Node{}, false
	}
	key := memberKey(id)
	var ids []string
	holds := func(n schema.Node) bool {
		ids = entryIDs(ids[:0], n)
		return slices.Contains(ids, key)
	}
	// An ID is nearly always given as it is stored, which spares reading every entry.
	for n := range list.ChildrenWithValue(id) {
		if holds(n) {
			return n, true
		}
	}
	for n := range list.Children() {
		if holds(n) {
			return n, true
		}
	}
	return schema.Node{}, false
}

// memberChange is all that a request says of one entry.
type memberChange struct {
	id       string
	entry    schema.Node // zero for a new member
	name     *string
	until    client.End
	settings []assignment
}

// listed returns the children of the member list.
func (e *editor) listed() []schema.Node { return childrenOf(e.service, ls.Name("list")) }

// putMembers updates and prunes the existing entries, and returns the new ones.
func (e *editor) putMembers(existing []schema.Node, members []client.Member, prune bool) []xmledit.Piece {
	if len(members) > 0 && groupdoc.IsTemporary(e.doc) {
		e.Fail(refusal.Conflict.New("a temporary group's members are those of its constituents; add them to one of those"))
	}
	var all []*memberChange
	byID := make(map[string]*memberChange, len(members))
	for _, n := range existing {
		if ids := entryIDs(nil, n); len(ids) > 0 {
			all = append(all, &memberChange{entry: n})
			for _, id := range ids {
				byID[id] = all[len(all)-1]
			}
		}
	}
	for _, m := range members {
		key := memberKey(m.ID)
		if byID[key] == nil {
			byID[key] = &memberChange{}
			all = append(all, byID[key])
		}
		e.gather(byID[key], m)
		if e.Err() != nil {
			return nil
		}
	}

	var entries []xmledit.Piece
	for _, c := range all {
		switch {
		case c.entry == schema.Node{}:
			entries = append(entries, c.newEntry())
		case c.id != "":
			if c.name != nil {
				e.setName(c.entry, rl.Name("display-name"), *c.name)
			}
			e.assign(c.entry, c.settings)
			e.setEnd(c.entry, c.until)
		case prune:
			e.Remove(c.entry)
		}
	}
	return entries
}

func (e *editor) gather(c *memberChange, m client.Member) {
	id := e.CheckText("a member's id", m.ID)
	if id == "" {
		e.Refuse("a member's id is missing; it must be a URI such as sip:ann@example.org")
	}
	if c.id == "" {
		c.id = uri.Unescaped(id)
	}
	path := fmt.Sprintf("members[%.200s].", id)
	if m.Name != nil {
		c.name = new(e.CheckText(path+"name", *m.Name))
	}
	if !m.Until.IsZero() {
		c.until = m.Until
	}
	set := func(a assignment) {
		c.settings = append(slices.DeleteFunc(c.settings, func(b assignment) bool { return b.Name == a.Name }), a)
	}
	setText := func(name, text string) {
		set(assignment{memberTable.byName[name], xmledit.Piece{Name: gi.Name(name), Text: text}, text != ""})
	}
	if m.Priority != nil {
		setText(userPriority, strconv.Itoa(*m.Priority))
	}
	if m.ParticipantType != nil {
		setText(participantType, e.CheckText(path+"participantType", *m.ParticipantType))
	}
	for _, a := range e.assignments(path+"settings", memberTable, m.Settings) {
		set(a)
	}
}

func (c *memberChange) newEntry() xmledit.Piece {
	entry := xmledit.Element(ls.Name("entry")).With("uri", c.id)
	if end := c.until.At; !end.IsZero() {
		entry.Attrs = append(entry.Attrs, xmledit.Attribute{Name: groupdoc.UntilAttribute.Local, Space: groupdoc.UntilAttribute.Space, Value: endText(end)})
	}
	if c.name != nil && *c.name != "" {
		entry.Children = append(entry.Children, xmledit.Piece{Name: rl.Name("display-name"), Text: *c.name})
	}
	for _, a := range c.settings {
		if a.present {
			entry.Children = append(entry.Children, a.value)
		}
	}
	return entry
}

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/mcx-gms/gms/internal/xml/diff/xmlpatch/patchtest"
)

// notification is a NOTIFY, with the root of its xcap-diff body (RFC 5874).
type notification struct {
	sipMessage
	diff *etree.Element
}

func readNotification(t *testing.T, m sipMessage) notification {
	t.Helper()
	m.hasHeader(t, "Event", "xcap-diff").hasHeader(t, "Subscription-State", "")
	if m.body == "" {
		return notification{m, etree.NewElement("xcap-diff")}
	}
	m.hasHeader(t, "Content-Type", "application/xcap-diff+xml")
	body, err := patchtest.Parse(m.body)
	if err != nil || body.Root().Tag != "xcap-diff" || body.Root().NamespaceURI() != patchtest.Namespace {
		t.Fatalf("not an xcap-diff document (%v):\n%.2000s", err, m.body)
	}
	return notification{m, body.Root()}
}

// change is what a NOTIFY says of a document, written as HTTP has it: a whole
// address, and ETags in quotes.
type change struct{ address, previous, next string }

func changeIn(document *etree.Element) change {
	quoted := func(name string) string {
		if a := document.SelectAttr(name); a != nil {
			return `"` + a.Value + `"`
		}
		return ""
	}
	return change{"/xcap-root/" + document.SelectAttrValue("sel", ""), quoted("previous-etag"), quoted("new-etag")}
}

func (n notification) changes() []change {
	var changes []change
	for _, document := range n.diff.SelectElements("document") {
		changes = append(changes, changeIn(document))
	}
	return changes
}

// tells expects exactly these changes. Only those of one document have an order.
func (n notification) tells(t *testing.T, want ...change) notification {
	t.Helper()
	sorted := func(changes []change) []change {
		return slices.SortedStableFunc(slices.Values(changes), func(a, b change) int { return strings.Compare(a.address, b.address) })
	}
	if !slices.Equal(sorted(n.changes()), sorted(want)) {
		t.Fatalf("the NOTIFY (%s) is\n%.2000s\nwant %+v", n.header.Get("Subscription-State"), n.body, want)
	}
	return n
}

func (n notification) isActive(t *testing.T) notification {
	t.Helper()
	n.hasHeader(t, "Subscription-State", "active;expires=")
	return n
}

func (n notification) ends(t *testing.T, reason string) notification {
	t.Helper()
	n.hasHeader(t, "Subscription-State", "terminated;reason="+reason)
	return n
}

func (n notification) cameBy(t *testing.T, network string) notification {
	t.Helper()
	if n.network != network {
		t.Errorf("a NOTIFY with %d bytes of body came by %s, want %s", len(n.body), n.network, network)
	}
	return n
}

func (n notification) hasNoPatch(t *testing.T) notification {
	t.Helper()
	if n.diff.FindElement("document/*") != nil {
		t.Errorf("want ETags alone, got\n%.2000s", n.body)
	}
	return n
}

// node expects one element or attribute to be reported, and returns the report.
func (n notification) node(t *testing.T, kind, address string, exists bool) *etree.Element {
	t.Helper()
	reports := n.diff.ChildElements()
	if len(reports) != 1 || reports[0].Tag != kind || reports[0].SelectAttrValue("sel", "") != relative(address) ||
		(reports[0].SelectAttrValue("exists", "true") == "true") != exists {
		t.Fatalf("want only the %s %s, with exists %v:\n%s", kind, address, exists, n.body)
	}
	return reports[0]
}

// localCopy is a document that a subscriber keeps up to date by patches alone.
type localCopy struct{ body, etag string }

func (c client) copyOf(t *testing.T, address string) *localCopy {
	t.Helper()
	a := c.get(address).is(t, 200)
	body, err := patchtest.Canonical(a.body)
	must(t, err)
	return &localCopy{body, a.etag()}
}

// apply expects an unbroken chain of ETags.
func (l *localCopy) apply(t *testing.T, n notification) *localCopy {
	t.Helper()
	for _, document := range n.diff.SelectElements("document") {
		c := changeIn(document)
		body, err := patchtest.Apply(l.body, document)
		if c.previous != l.etag || err != nil {
			t.Fatalf("cannot patch %s (%v) with\n%.3000s", l.etag, err, n.body)
		}
		l.body, l.etag = body, c.next
	}
	return l
}

func (l *localCopy) equals(t *testing.T, want *localCopy) {
	t.Helper()
	if *l != *want {
		t.Fatalf("the patches give %s\n%.3000s\nwant %s\n%.3000s", l.etag, l.body, want.etag, want.body)
	}
}

func (c client) etagOf(t *testing.T, address string) string {
	t.Helper()
	return c.get(address).is(t, 200).etag()
}

// rename changes what every reader of a group sees, and returns the owner's ETag.
func (s *server) rename(t *testing.T, groupID, name string) string {
	t.Helper()
	return s.as(owner).put(byID(groupID)+inService+"/display-name", "<display-name>"+name+"</display-name>").is(t, 200).etag()
}

// createOpen stores a group that users A and B see whole, and returns its ETag.
func (s *server) createOpen(t *testing.T, groupID string) string {
	t.Helper()
	g := group{id: groupID, name: "Crew", list: entries(userA, userB), rules: rule("all", "", join, seeMembers)}
	return s.as(owner).put(inTree(owner, groupID), g.String()).is(t, 201).etag()
}

// groupOf is a group ID of the test's own, for subtests that share a server.
func groupOf(t *testing.T) string {
	return "sip:" + strings.ToLower(t.Name()[strings.LastIndexByte(t.Name(), '/')+1:]) + "@" + domain
}

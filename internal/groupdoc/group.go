package groupdoc

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Group is what a group document means.
type Group struct {
	// ID is the group ID as written, and Key its canonical form.
	ID, Key string
	Name    string
	Policy  rules.Policy

	// Members are the entries, in order.
	Members []Member
	// Externals are the lists whose users are members too.
	Externals []rules.ListReference

	// Temporary says that the members are those of the Constituents, given by key.
	Temporary    bool
	Constituents []string
	// RegroupedInto is the key of the temporary group that this one is part of, or "".
	RegroupedInto string
	// Until is when a temporary group ends; zero if never.
	Until time.Time

	doc     *xmldoc.Document
	service schema.Node
	list    schema.Node // zero if there is none
	index   *memberIndex
	// ends are the different ends of the entries, in order.
	ends   []time.Time
	origin origin
}

// Member is an entry of the member list.
type Member struct {
	// IDs are canonical: the entry's uri first, then its IDs in other services.
	IDs   []string
	entry schema.Node
	// until is nil for a permanent member.
	until *time.Time
}

// Read reads a document that is valid against Schema, and reports the
// constraints that it breaks.
func Read(doc *xmldoc.Document, report *schema.Report) *Group {
	g := read(doc, 0, report)
	g.checkConstraints(report)
	g.collectEnds()
	return g
}

// read is Read, but skips the given number of children at the start of the member list.
func read(doc *xmldoc.Document, skipped int, report *schema.Report) *Group {
	service, _ := serviceOf(doc)
	g := &Group{ID: service.Attr("uri"), doc: doc, service: service}
	g.Key = uri.Canonical(g.ID)
	g.Policy.Services = ServicesOf(doc)
	for n := range service.Children() {
		switch n.Name() {
		case ls.Name("display-name"):
			g.Name = n.Value()
		case ls.Name("list"):
			g.readList(n, skipped, report)
		case cp.Name("ruleset"):
			g.Policy.Ruleset = rules.Read(n, report)
		case gi.Name("on-network-disabled"):
			g.Policy.Disabled = true
		case gi.Name("preconfigured-group-use-only"):
			g.Policy.PreconfiguredOnly = n.True()
		case temporaryMark:
			g.Temporary = true
			for _, id := range constituentIDs(n) {
				g.Constituents = append(g.Constituents, uri.Canonical(id))
			}
		case regroupedMark:
			g.Policy.Regrouped = true
			g.RegroupedInto = uri.Canonical(n.Attr("temporary-MCPTT-group-ID"))
		}
	}
	g.readOwnEnd(report)
	return g
}

func readServices(supported schema.Node) rules.Services {
	var services rules.Services
	for service := range supported.All(oxe.Name("service")) {
		services |= rules.ServicesAnnounced(service)
	}
	return services
}

func (g *Group) readList(list schema.Node, skipped int, report *schema.Report) {
	g.list = list
	g.Members = make([]Member, 0, list.Len()-skipped)
	g.index = &memberIndex{positions: make(map[string]int, list.Len()-skipped)}
	for i := skipped; i < list.Len(); i++ {
		switch n := list.Child(i); n.Name() {
		case ls.Name("entry"):
			g.Members = append(g.Members, Member{entry: n, until: readEnd(n, report)})
			g.addID(n, report)
			for child := range n.Children() {
				if name := child.Name(); name == gi.Name("mcvideo-mcvideo-id") || name == gi.Name("mcdata-mcdata-id") {
					g.addID(child, report)
				}
			}
		case ls.Name("external"):
			g.Externals = append(g.Externals, rules.ListReference{Anchor: n.Attr("anchor"), Offset: n.Start()})
		}
	}
}

// addID gives the last member the ID in an element's uri.
func (g *Group) addID(n schema.Node, report *schema.Report) {
	written, last := n.Attr("uri"), len(g.Members)-1
	if err := uri.Check(written); err != nil {
		report.Add(schema.Constraint, n.Start(), "URI syntax error: the uri of %s is %.80q; %v", n.Name().Local, written, err)
	}
	id := uri.Canonical(written)
	if holder, taken := g.index.find(id); !taken {
		g.index.positions[id] = last
		g.Members[last].IDs = append(g.Members[last].IDs, id)
	} else if holder != last {
		report.Add(schema.Constraint, n.Start(), "Duplicate entry: %s names %.200s, who is in the list already", n.Name().Local, written)
	}
}

// EntriesOf returns the members that hold any of a user's canonical IDs, in the list's order.
func (g *Group) EntriesOf(ids []string) []Member {
	var indexes []int
	for _, id := range ids {
		if i, ok := g.index.find(id); ok {
			indexes = append(indexes, i)
		}
	}
	slices.Sort(indexes)
	var members []Member
	for _, i := range slices.Compact(indexes) {
		members = append(members, g.Members[i])
	}
	return members
}

// Lists returns every external list that the group names, as members or in rules.
func (g *Group) Lists() []rules.ListReference { return slices.Concat(g.Externals, g.Policy.Lists) }

// Offset returns where in the document the group starts, for problems that concern it whole.
func (g *Group) Offset() int { return g.service.Start() }

// Document returns the document that the group was read from.
func (g *Group) Document() *xmldoc.Document { return g.doc }

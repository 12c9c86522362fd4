package groupdoc

import (
	"slices"
	"sort"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// UntilAttribute says when an entry, or the list-service of a temporary group, ends.
var UntilAttribute = OwnNamespace.Name("until")

// readEnd returns nil for an element that has no end.
func readEnd(n schema.Node, report *schema.Report) *time.Time {
	a, has := n.Element.Attribute(UntilAttribute)
	if !has {
		return nil
	}
	end, err := time.Parse(time.RFC3339, xmldoc.Trim(a.Value))
	if err != nil || end.IsZero() {
		report.Add(schema.Constraint, a.Start, "until is %.40q; it must be a time with its zone, such as 2030-01-31T08:00:00Z", a.Value)
		return nil
	}
	return new(end.UTC())
}

func (g *Group) readOwnEnd(report *schema.Report) {
	switch end := readEnd(g.service, report); {
	case end == nil:
	case g.Temporary:
		g.Until = *end
	default:
		report.Add(schema.Constraint, g.Offset(), "only a temporary group can have an end; give its members one instead")
	}
}

func (g *Group) collectEnds() {
	for i := range g.Members {
		if end := g.Members[i].until; end != nil {
			g.ends = append(g.ends, *end)
		}
	}
	slices.SortFunc(g.ends, time.Time.Compare)
	g.ends = slices.Clone(slices.CompactFunc(g.ends, time.Time.Equal))
}

// Until returns when the membership ends; zero if never.
func (m Member) Until() time.Time {
	if m.until == nil {
		return time.Time{}
	}
	return *m.until
}

// HasEnded reports whether the membership is over.
func (m Member) HasEnded(now time.Time) bool { return m.until != nil && !now.Before(*m.until) }

// HasEnded reports whether the group is a temporary one that is over.
func (g *Group) HasEnded(now time.Time) bool { return !g.Until.IsZero() && !now.Before(g.Until) }

// FirstEnd returns the earliest end of the group or of an entry; zero if there is none.
func (g *Group) FirstEnd() time.Time {
	if len(g.ends) == 0 {
		return g.Until
	}
	return rules.Earlier(g.Until, g.ends[0])
}

// HoldsEnded reports whether the group, or any of its entries, is over.
func (g *Group) HoldsEnded(now time.Time) bool {
	first := g.FirstEnd()
	return !first.IsZero() && !now.Before(first)
}

// NextBoundary returns the first time after now at which an entry or the group
// ends, or a rule's validity starts or ends; zero if there is none.
func (g *Group) NextBoundary(now time.Time) time.Time {
	return rules.Earlier(g.Policy.NextBoundary(now), g.NextEnd(now))
}

// NextEnd returns the first time after now at which an entry or the group ends; zero if there is none.
func (g *Group) NextEnd(now time.Time) (next time.Time) {
	if g.Until.After(now) {
		next = g.Until
	}
	if i := sort.Search(len(g.ends), func(i int) bool { return g.ends[i].After(now) }); i < len(g.ends) {
		next = rules.Earlier(next, g.ends[i])
	}
	return next
}

// LastBoundary returns the time after which only an edit changes a decision; zero if that is always so.
func (g *Group) LastBoundary() time.Time {
	last := g.Until
	for _, boundary := range slices.Concat(g.Policy.Boundaries(), g.ends[max(len(g.ends)-1, 0):]) {
		last = rules.Later(last, boundary)
	}
	return last
}

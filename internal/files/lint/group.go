package lint

import (
	"iter"
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/when"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	ls  = groupdoc.Namespace
	gi  = groupdoc.InfoNamespace
	cp  = rules.CommonPolicy
	oxe = rules.OMAExtensions
)

// Groups returns the groups of a file. Check says why if there are none.
func Groups(data []byte) []*groupdoc.Group {
	doc, _ := parse(data)
	if doc == nil || doc.Root().Name() != ls.Name("group") {
		return nil
	}
	var groups []*groupdoc.Group
	for _, alone := range split(doc) {
		groups = append(groups, groupdoc.Read(alone, &schema.Report{}))
	}
	return groups
}

func servicesOf(doc *xmldoc.Document) []xmldoc.Element {
	return slices.Collect(doc.Root().All(ls.Name("list-service")))
}

// split yields each list-service, with a document that holds it in the first one's place, and no other.
// Unlike groupdoc.Split it drops what stands between two of them, which checkGroups judges in the whole file.
func split(doc *xmldoc.Document) iter.Seq2[xmldoc.Element, *xmldoc.Document] {
	return func(yield func(xmldoc.Element, *xmldoc.Document) bool) {
		services, text := servicesOf(doc), doc.String()
		for _, service := range services {
			alone, err := xmldoc.Parse(text[:services[0].Start()]+service.String()+text[services[len(services)-1].End():], limits)
			if err == nil && !yield(service, alone) {
				return
			}
		}
	}
}

func checkGroups(doc *xmldoc.Document, now time.Time, report *schema.Report) {
	services := servicesOf(doc)
	if len(services) == 1 {
		checkGroup(doc, now, report)
		return
	}
	whole := &schema.Report{Full: true}
	groupdoc.Schema.Validate(doc, whole)
	for _, p := range whole.Problems {
		next, _ := slices.BinarySearchFunc(services, p.Offset+1, func(e xmldoc.Element, at int) int { return e.End() - at })
		if next == len(services) || p.Offset < services[next].Start() {
			report.Record(p)
		}
	}
	seen := map[string]bool{}
	for service, alone := range split(doc) {
		if service == services[1] {
			report.Add(schema.Advice, service.Start(), "the file holds %d list-service elements and a document may hold one; gms import splits it", len(services))
		}
		key := uri.Canonical(xmldoc.Trim(service.Attr("uri")))
		if seen[key] {
			report.Add(schema.NotUnique, service.Start(), "the group %.200s is in the file already; keep one, or change its uri", service.Attr("uri"))
		}
		seen[key] = true
		own := &schema.Report{Full: true}
		checkGroup(alone, now, own)
		for _, p := range own.Problems {
			p.Offset += service.Start() - services[0].Start()
			if service.Start() <= p.Offset && p.Offset < service.End() {
				report.Record(p)
			}
		}
	}
}

// checkGroup checks a document of one list-service.
func checkGroup(doc *xmldoc.Document, now time.Time, report *schema.Report) {
	groupdoc.Schema.Validate(doc, report)
	group := groupdoc.Read(doc, report)
	for _, list := range group.Lists() {
		// Only the form is checked: a server alone knows whose tree the list must be in, and what is there.
		if !membership.ParseReference(list.Anchor, "").MayBeList() {
			report.Add(schema.Constraint, list.Offset, "Wrong type of list: %.300q must be the address of a list element in a resource-lists document, "+
				`like …/resource-lists/users/OWNER/index/~~/resource-lists/list[@name="crew"]`, list.Anchor)
		}
	}
	service, _ := groupdoc.Schema.Root(doc).First(ls.Name("list-service"))
	checkRules(group, service, now, report)
	checkEnds(group, now, report)
}

func checkEnds(group *groupdoc.Group, now time.Time, report *schema.Report) {
	if group.HasEnded(now) {
		report.Add(schema.Advice, group.Offset(), "the temporary group ended at %s; gms import leaves it out", when.Format(group.Until))
	}
	for _, m := range group.Members {
		if m.HasEnded(now) {
			report.Add(schema.Advice, m.Element().Start(), "the membership of %.200s ended at %s; gms import leaves it out", m.Element().Attr("uri"), when.Format(m.Until()))
		}
	}
}

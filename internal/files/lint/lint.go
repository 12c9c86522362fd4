package lint

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Finding is a problem at a place in a file, or what was done about one.
type Finding struct {
	Line, Column int
	Message      string
	// Warning says that a server which is not strict accepts it.
	Warning bool
	// Fixable says that Fix rewrites it.
	Fixable bool
}

// usage is a kind of document, known by its root element.
type usage struct {
	root   xmldoc.Name
	schema *schema.Schema
	// check reports every problem, the schema's included.
	check func(doc *xmldoc.Document, now time.Time, report *schema.Report)
}

var usages = allUsages()

func allUsages() []usage {
	all := []usage{
		{ls.Name("group"), groupdoc.Schema, checkGroups},
		{reslist.Namespace.Name("resource-lists"), reslist.Schema, checkLists},
	}
	for _, kind := range configdoc.Kinds() {
		all = append(all, configuration(kind))
	}
	for _, kind := range userdoc.Kinds() {
		all = append(all, usage{kind.Root(), kind.Schema, func(doc *xmldoc.Document, _ time.Time, report *schema.Report) {
			kind.Schema.Validate(doc, report)
		}})
	}
	return all
}

func configuration(k *configdoc.Kind) usage {
	return usage{k.Root, k.Schema, func(doc *xmldoc.Document, _ time.Time, report *schema.Report) {
		k.Schema.Validate(doc, report)
		k.Check(doc, report)
	}}
}

// limits are a server's defaults, without those on size, which a file of several groups may exceed.
var limits = xmldoc.Limits{Depth: 64, Attributes: 256}

const byteOrderMark = "\uFEFF"

// Check returns every problem of a file, in the file's order.
func Check(data []byte, now time.Time) []Finding {
	doc, failure := parse(data)
	if doc == nil {
		return []Finding{failure}
	}
	report := &schema.Report{Full: true}
	if u, ok := usageOf(doc); ok {
		u.check(doc, now, report)
	} else {
		reportRoot(doc.Root(), report)
	}
	return locate(doc.String(), report.Problems)
}

// parse returns a document, or nil and the reason.
func parse(data []byte) (*xmldoc.Document, Finding) {
	text, err := textfile.XML(data)
	if e, ok := errors.AsType[*textfile.Error](err); ok {
		return nil, Finding{Line: e.Line, Column: e.Column, Message: e.Message}
	}
	if xmldoc.Trim(strings.TrimPrefix(text, byteOrderMark)) == "" {
		return nil, Finding{Line: 1, Column: 1, Message: "the file is empty"}
	}
	if fromDeclaration(text) != text {
		return nil, Finding{Line: 1, Column: 1, Fixable: true,
			Message: "blank lines or spaces come before the XML declaration; remove them, so that the file starts with <?xml"}
	}
	doc, err := xmldoc.Parse(text, limits)
	if e, ok := errors.AsType[*xmldoc.Error](err); ok {
		return nil, Finding{Line: e.Line, Column: e.Column, Message: e.Message}
	}
	return doc, Finding{}
}

// fromDeclaration drops white space that comes before the XML declaration.
func fromDeclaration(text string) string {
	body := strings.TrimPrefix(text, byteOrderMark)
	if rest := strings.TrimLeft(body, xmldoc.Space); strings.HasPrefix(rest, "<?xml ") {
		return text[:len(text)-len(body)] + rest
	}
	return text
}

func usageOf(doc *xmldoc.Document) (usage, bool) {
	for _, u := range usages {
		if u.root == doc.Root().Name() {
			return u, true
		}
	}
	return usage{}, false
}

func reportRoot(root xmldoc.Element, report *schema.Report) {
	var known, namespaces []string
	for _, u := range usages {
		if u.root.Local == root.Name().Local {
			namespaces = append(namespaces, strconv.Quote(u.root.Space))
		}
		if !slices.Contains(known, u.root.Local) {
			known = append(known, u.root.Local)
		}
	}
	if len(namespaces) > 0 {
		report.Add(schema.Invalid, root.Start(), "%s is in the namespace %.200q; it must be in %s", root.Name().Local, root.Name().Space, strings.Join(namespaces, " or "))
		return
	}
	report.Add(schema.Invalid, root.Start(), "the root element is %.80s; it must be %s", root.Tag(), strings.Join(known[:len(known)-1], ", ")+" or "+known[len(known)-1])
}

func checkLists(doc *xmldoc.Document, _ time.Time, report *schema.Report) {
	reslist.Schema.Validate(doc, report)
	reslist.Read(doc, report)
}

// locate orders problems and gives each its line and column, in one pass over the text.
func locate(text string, problems []schema.Problem) []Finding {
	slices.SortStableFunc(problems, func(a, b schema.Problem) int { return cmp.Compare(a.Offset, b.Offset) })
	var findings []Finding
	at, line, column := len(text)-len(strings.TrimPrefix(text, byteOrderMark)), 1, 1
	for _, p := range problems {
		for i, r := range text[at:p.Offset] {
			column++
			if r == '\n' || r == '\r' && !strings.HasPrefix(text[at+i:], "\r\n") {
				line, column = line+1, 1
			}
		}
		at = p.Offset
		findings = append(findings, Finding{Line: line, Column: column, Message: p.Message, Warning: p.IsWarning(), Fixable: p.Fix != nil})
	}
	return findings
}

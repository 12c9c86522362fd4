package configdoc

import (
	"iter"
	"strconv"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Check reports what the table cannot say about a schema-valid document.
func (k *Kind) Check(doc *xmldoc.Document, report *schema.Report) {
	root := k.Schema.Root(doc)
	switch k.Class {
	case InitialUEClass, UEClass:
		checkDomain(root, report)
		k.checkSerials(root, report)
	case ProfileClass:
		k.checkProfile(root, report)
	case ServiceClass:
		k.checkService(root, report)
	}
}

// Here and in the other checks, a message opens with the phrase that TS 24.484 gives to the fault.
func checkDomain(holder schema.Node, report *schema.Report) {
	if a, ok := holder.Attribute(xmldoc.Name{Local: "domain"}); ok && uri.CheckDomain(xmldoc.Trim(a.Value)) != nil {
		report.AddTolerated(a.Start, "syntactically incorrect domain name: domain is %.80q; write one such as example.org", a.Value)
	}
}

func (k *Kind) checkSerials(root schema.Node, report *schema.Report) {
	ns := k.Namespace
	number := func(s string) (float64, bool) {
		n, err := strconv.ParseFloat(s, 64)
		return n, err == nil
	}
	for _, serials := range below(root, ns, k.deviceIDName(), "IMEI-range", "SNR-range") {
		if exceeds(serials, ns.Name("Low-SNR"), ns.Name("High-SNR"), number) {
			report.Add(schema.Constraint, serials.Start(), "Low-SNR is above High-SNR, so the range holds no device; swap them")
		}
	}
}

// exceeds reports whether two children can be read, and the first is the greater.
func exceeds(parent schema.Node, first, second xmldoc.Name, read func(string) (float64, bool)) bool {
	var values [2]float64
	for i, name := range []xmldoc.Name{first, second} {
		child, ok := parent.First(name)
		if ok {
			values[i], ok = read(child.Value())
		}
		if !ok {
			return false
		}
	}
	return values[0] > values[1]
}

// descendants yields the elements at any depth below one.
func descendants(n schema.Node) iter.Seq[schema.Node] {
	return func(yield func(schema.Node) bool) { walk(n, yield) }
}

func walk(n schema.Node, yield func(schema.Node) bool) bool {
	for child := range n.Children() {
		if !yield(child) || !walk(child, yield) {
			return false
		}
	}
	return true
}

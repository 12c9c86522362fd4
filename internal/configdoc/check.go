package configdoc

import (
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
		checkSerials(root, k.Namespace, report)
	case ProfileClass:
		checkGroupIDs(root, report)
		checkConditions(root, report)
	case ServiceClass:
		checkWarningTimes(root, report)
	}
}

func checkSerials(root schema.Node, ns schema.Namespace, report *schema.Report) {
	number := func(s string) (float64, bool) {
		n, err := strconv.ParseFloat(s, 64)
		return n, err == nil
	}
	for _, serials := range below(root, ns, "mcptt-UE-id", "IMEI-range", "SNR-range") {
		if exceeds(serials, ns.Name("Low-SNR"), ns.Name("High-SNR"), number) {
			report.Add(schema.Constraint, serials.Start(), "Low-SNR is above High-SNR, so the range holds no device; swap them")
		}
	}
}

func checkWarningTimes(root schema.Node, report *schema.Report) {
	for _, network := range []string{"on-network", "off-network"} {
		for _, times := range below(root, sc, "service-configuration-params", network, "transmit-time") {
			if exceeds(times, sc.Name("time-warning"), sc.Name("time-limit"), schema.Seconds) {
				report.Add(schema.Advice, times.Start(), "time-warning is longer than the time-limit that it warns of; shorten it")
			}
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

func checkGroupIDs(root schema.Node, report *schema.Report) {
	for _, group := range groupsOf(root) {
		if err := uri.Check(group.ID); err != nil {
			report.Add(schema.Advice, group.Offset, "%.80q cannot be the ID of a group; %v", group.ID, err)
		}
	}
}

func checkConditions(root schema.Node, report *schema.Report) {
	for _, conditions := range below(root, cp, "ruleset", "rule", "conditions") {
		if conditions.Len() > 0 {
			report.Add(schema.Advice, conditions.Start(), "the conditions of a profile's rule are ignored: its actions always apply; remove them")
		}
	}
}

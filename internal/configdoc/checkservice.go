package configdoc

import (
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const serviceParameters = "service-configuration-params"

func (k *Kind) checkService(root schema.Node, report *schema.Report) {
	params, found := root.First(k.Namespace.Name(serviceParameters))
	switch {
	case !found && k.Service == MCPTT:
	case !found:
		report.AddTolerated(root.Start(), "mandatory element is missing: there is no %s", serviceParameters)
	case k.Service == MCPTT:
		checkDomain(params, report)
		k.checkWarningTimes(params, report)
	default:
		checkDomain(params, report)
		k.checkSections(params, report)
		k.checkRepeats(params, report)
	}
	if found && k.Service == MCData {
		k.checkDataValues(params, report)
	}
}

// CheckKnownDomain reports a service configuration for another domain than the server's, if that has one.
func (k *Kind) CheckKnownDomain(doc *xmldoc.Document, known string, report *schema.Report) {
	for _, params := range below(k.Schema.Root(doc), k.Namespace, serviceParameters) {
		if domain := params.Attr("domain"); known != "" && uri.CheckDomain(domain) == nil && !strings.EqualFold(domain, known) {
			report.AddTolerated(params.Start(), "unknown domain name: domain is %q, and this server's is %s", domain, known)
		}
	}
}

func (k *Kind) checkWarningTimes(params schema.Node, report *schema.Report) {
	for _, network := range []string{"on-network", "off-network"} {
		for _, times := range below(params, k.Namespace, network, "transmit-time") {
			if exceeds(times, k.Namespace.Name("time-warning"), k.Namespace.Name("time-limit"), schema.Seconds) {
				report.Add(schema.Advice, times.Start(), "time-warning is longer than the time-limit that it warns of; shorten it")
			}
		}
	}
}

// checkSections asks for at least one of the three sections, and none twice (TS 24.484 §9.4.2.6, §10.4.2.6).
func (k *Kind) checkSections(params schema.Node, report *schema.Report) {
	total := 0
	for _, name := range []string{"common", "on-network", "off-network"} {
		sections := below(params, k.Namespace, name)
		total += len(sections)
		if len(sections) > 1 {
			report.AddTolerated(sections[1].Start(), "semantic error: %s is given twice; keep one", name)
		}
	}
	if total == 0 {
		report.AddTolerated(params.Start(), "mandatory element is missing: %s needs common, on-network or off-network", serviceParameters)
	}
}

// checkRepeats finds an extension that is given twice. The table finds any other repeated element.
func (k *Kind) checkRepeats(params schema.Node, report *schema.Report) {
	for n := range descendants(params) {
		if n.Name() != k.Namespace.Name("anyExt") {
			continue
		}
		seen := map[xmldoc.Name]bool{}
		for extension := range n.Children() {
			if name := extension.Name(); seen[name] && k.Schema.DeclaresGlobal(name) {
				report.AddTolerated(extension.Start(), "duplicate attribute or element received: %s is given twice; keep one", name.Local)
			}
			seen[extension.Name()] = true
		}
	}
}

// checkDataValues has the constraints of MCData alone (TS 24.484 §10.4.2.6).
func (k *Kind) checkDataValues(params schema.Node, report *schema.Report) {
	const availability = "default-file-availability"
	if len(below(params, k.Namespace, "on-network", "file-availability", availability))+
		len(below(params, k.Namespace, "on-network", "tx-and-rx-control", availability)) == 0 {
		report.AddTolerated(params.Start(), "default file availability not provided: on-network needs a file-availability with a %s", availability)
	}
	for _, flows := range below(params, k.Namespace, "off-network", "default-pqi") {
		for flow := range flows.Children() {
			if pqi, err := strconv.Atoi(flow.Value()); flow.Known() && err == nil && !isPQI(pqi) {
				report.AddTolerated(flow.Start(), "element value out of range: %s is %d; a PQI is 21 to 26, 55 to 61 or 90 to 93", flow.Name().Local, pqi)
			}
		}
	}
}

// isPQI reports whether a number identifies a quality of service between devices (a PC5 QoS identifier).
func isPQI(n int) bool { return 21 <= n && n <= 26 || 55 <= n && n <= 61 || 90 <= n && n <= 93 }

package xdm

import (
	"encoding/xml"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xcap"
)

const capabilitiesNamespace = "urn:ietf:params:xml:ns:xcap-caps"

func capabilitiesUsage() *Usage {
	return &Usage{
		Usage:    xcap.Usage{AUID: "xcap-caps", MediaType: "application/xcap-caps+xml", Namespace: capabilitiesNamespace, ReadOnly: true},
		Generate: generateCapabilities,
	}
}

// generateCapabilities writes the document of RFC 4825 §12.
func generateCapabilities(r *Reader, _ xcap.Caller, ref xcap.Ref) (string, error) {
	if ref != (xcap.Ref{AUID: ref.AUID, Name: "index"}) {
		return "", xcap.NoDocument(ref)
	}
	var out strings.Builder
	out.WriteString(xml.Header + `<xcap-caps xmlns="` + capabilitiesNamespace + "\">\n  <auids>\n")
	namespaces := []string{xcap.ErrorNamespace}
	for _, u := range r.server.usages {
		out.WriteString("    <auid>" + u.AUID + "</auid>\n")
		namespaces = slices.AppendSeq(append(namespaces, u.Namespace), maps.Values(u.Prefixes))
	}
	out.WriteString("  </auids>\n  <extensions/>\n  <namespaces>\n")
	slices.Sort(namespaces)
	for _, namespace := range slices.Compact(namespaces) {
		out.WriteString("    <namespace>" + namespace + "</namespace>\n")
	}
	out.WriteString("  </namespaces>\n</xcap-caps>\n")
	return out.String(), nil
}

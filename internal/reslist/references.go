package reslist

import (
	"regexp"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The forms of RFC 4826 §3.4.5. Only their starts are judged, since clients leave node selectors unescaped.
var (
	// relativePath has a first segment, with no colon in it (RFC 3986 §4.2).
	relativePath = regexp.MustCompile(`^[^:/?#]+(?:[/?#]|$)`)
	absoluteHTTP = regexp.MustCompile(`^(?i:https?)://[^/?#]`)
)

func checkRef(entryRef xmldoc.Element, report *schema.Report) {
	if ref := xmldoc.Trim(entryRef.Attr("ref")); !relativePath.MatchString(ref) {
		report.AddTolerated(entryRef.Start(), "the ref of entry-ref is %.200q; it must be a path below the XCAP root, such as resource-lists/users/…", ref)
	}
}

func checkAnchor(external xmldoc.Element, report *schema.Report) {
	if anchor := xmldoc.Trim(external.Attr("anchor")); !absoluteHTTP.MatchString(anchor) {
		report.AddTolerated(external.Start(), "the anchor of external is %.200q; it must be an absolute http: or https: URI", anchor)
	}
}

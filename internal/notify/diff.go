package notify

import (
	"encoding/xml"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The names of the xcap-diff format (RFC 5874).
const (
	diffType     = "application/xcap-diff+xml"
	documentTag  = "document"
	elementTag   = "element"
	attributeTag = "attribute"
)

// diff is an xcap-diff document.
type diff struct {
	root                                     string
	items                                    []item
	patchBytes, elementBytes, attributeBytes int
}

// maxNodeBytes bounds the content of a NOTIFY's elements, and that of its attributes.
const maxNodeBytes = 1 << 20

// item is a child of the root element. full has patches, and is "" if there are none; brief has only the
// ETags.
type item struct{ full, brief string }

// step is a patch, and the ETags on either side of it.
type step struct{ from, to, operations string }

func documentStart(sel, previous, next string) string {
	start := `<document sel="` + xmldoc.Escape(sel) + `"`
	if previous != "" {
		start += ` previous-etag="` + previous + `"`
	}
	if next != "" {
		start += ` new-etag="` + next + `"`
	}
	return start
}

// changed adds a document. The previous ETag is "" if the subscriber knows of none.
func (d *diff) changed(sel, previous, next string, steps []step) {
	it := item{brief: documentStart(sel, previous, next) + "/>"}
	for _, s := range steps {
		it.full += documentStart(sel, s.from, s.to) + ">" + s.operations + "</document>"
	}
	d.items = append(d.items, it)
}

// exists adds an element or an attribute.
func (d *diff) exists(tag, sel, content string) {
	switch {
	case tag == attributeTag:
		// With no content it would read as an empty value (RFC 5874 §3), so past the limit the report fails.
		d.attributeBytes += len(content)
		if d.attributeBytes > maxNodeBytes {
			return
		}
	case d.elementBytes+len(content) > maxNodeBytes:
		content = "" // the subscriber must GET it (RFC 5875 §4.7)
	default:
		d.elementBytes += len(content)
	}
	d.items = append(d.items, item{brief: "<" + tag + ` sel="` + xmldoc.Escape(sel) + `" exists="true">` + content + "</" + tag + ">"})
}

func (d *diff) removed(tag, sel, etag string) {
	if tag == documentTag {
		d.changed(sel, etag, "", nil)
	} else {
		d.items = append(d.items, item{brief: "<" + tag + ` sel="` + xmldoc.Escape(sel) + `" exists="false"/>`})
	}
}

func (d diff) full() string  { return d.write(true) }
func (d diff) brief() string { return d.write(false) }

func (d diff) write(patches bool) string {
	var out strings.Builder
	out.WriteString(xml.Header + `<xcap-diff xmlns="urn:ietf:params:xml:ns:xcap-diff" xcap-root="` + xmldoc.Escape(d.root) + "/\">\n")
	for _, it := range d.items {
		if patches && it.full != "" {
			out.WriteString(it.full + "\n")
		} else {
			out.WriteString(it.brief + "\n")
		}
	}
	out.WriteString("</xcap-diff>\n")
	return out.String()
}

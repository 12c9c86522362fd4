package xdm

import (
	"encoding/xml"
	"fmt"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

const directoryNamespace = "urn:oma:xml:xdm:xcap-directory"

var directoryUsage = &usage{
	Usage: xcap.Usage{
		AUID: "org.openmobilealliance.xcap-directory", MediaType: "application/vnd.oma.xcap-directory+xml",
		Namespace: directoryNamespace, ReadOnly: true,
	},
	generated: directory{},
}

// directory lists a user's documents, in the usages that the reader's scopes open.
type directory struct{}

func (directory) generate(r *reading, caller xcap.Caller, ref xcap.Ref) (string, error) {
	if _, ok := inUserTree(ref); !ok || ref.Name != "directory.xml" {
		return "", xcap.NoDocument(ref)
	}
	if !ownsTree(caller.Identity, ref.XUI) {
		return "", refusal.Forbidden.New("%s may not read the directory of another user", caller.Name())
	}
	r.depends.on(treeTopic(ref.XUI))
	entries, err := r.store.Tree(r.ctx, ref.XUI)
	if err != nil {
		return "", store.Unavailable(err)
	}
	var out strings.Builder
	out.WriteString(xml.Header + `<xcap-directory xmlns="` + directoryNamespace + "\">\n")
	for _, u := range usages {
		if u.stored == nil || caller.Require(u.scope) != nil {
			continue
		}
		fmt.Fprintf(&out, "  <folder auid=\"%s\">\n", u.AUID)
		for _, e := range entries {
			if strings.HasPrefix(e.Path, u.AUID+"/") {
				fmt.Fprintf(&out, "    <entry uri=\"%s\" etag=\"%s\" last-modified=\"%s\" size=\"%d\"/>\n",
					xmldoc.Escape(caller.Root+"/"+e.Path), e.ETag(), e.Modified.Format(time.RFC3339), e.Size)
			}
		}
		out.WriteString("  </folder>\n")
	}
	out.WriteString("</xcap-directory>\n")
	return out.String(), nil
}

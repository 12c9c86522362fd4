package xdm

import (
	"context"
	"encoding/xml"
	"fmt"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const directoryNamespace = "urn:oma:xml:xdm:xcap-directory"

func directoryUsage() *Usage {
	return &Usage{
		Usage: xcap.Usage{
			AUID: "org.openmobilealliance.xcap-directory", MediaType: "application/vnd.oma.xcap-directory+xml",
			Namespace: directoryNamespace, ReadOnly: true,
		},
		Generate: generateDirectory,
	}
}

// generateDirectory lists a user's documents, in the usages that the reader's scopes open.
func generateDirectory(r *Reader, caller xcap.Caller, ref xcap.Ref) (string, error) {
	if _, ok := InUserTree(ref); !ok || ref.Name != "directory.xml" {
		return "", xcap.NoDocument(ref)
	}
	if !OwnsTree(caller.Identity, ref.XUI) {
		return "", refusal.Forbidden.New("%s may not read the directory of another user", caller.Name())
	}
	r.depends.on(treeTopic(ref.XUI))
	entries, err := r.server.store.ListTree(r.ctx, ref.XUI)
	if err != nil {
		return "", store.Unavailable(err)
	}
	var out strings.Builder
	out.WriteString(xml.Header + `<xcap-directory xmlns="` + directoryNamespace + "\">\n")
	for _, u := range r.server.usages {
		if !u.isStored() || caller.Require(u.Scope) != nil {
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

// Tree returns the addresses of the stored documents in a user's tree that the asker may read.
func (s *Server) Tree(ctx context.Context, who auth.Identity, user string) ([]xcap.Ref, error) {
	if err := who.Require(0); err != nil {
		return nil, err
	}
	user = uri.Canonical(user)
	if user == "" || !ReadsTree(who, user) {
		return nil, refusal.Forbidden.New("%s may not list the documents of another user", who.Name())
	}
	if err := s.Screen(ctx, who); err != nil {
		return nil, err
	}
	entries, err := s.store.ListTree(ctx, user)
	if err != nil {
		return nil, store.Unavailable(err)
	}
	var refs []xcap.Ref
	for _, entry := range entries {
		ref := RefOf(entry.Path)
		if _, closed := s.openUsage(who, ref.AUID); closed == nil {
			refs = append(refs, ref)
		}
	}
	return refs, nil
}

package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/bundle"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// seed creates the documents of --demo and --load that have never existed.
func (c *serveCommand) seed(ctx context.Context, documents *xdm.Server) error {
	if c.Demo {
		var in client.Import
		for _, text := range demo.Groups() {
			in.Documents = append(in.Documents, client.DocumentText{Body: text, Source: "the demo"})
		}
		if err := documents.Load(ctx, demo.Owner, in, c.Limits.xml()); err != nil {
			return fmt.Errorf("loading the demo: %w", err)
		}
	}
	if c.Load == "" {
		return nil
	}
	in, warnings, err := bundle.Read(c.Load)
	for _, w := range warnings {
		newLog(c.LogLevel).Warn(w.Message, "source", w.Source)
	}
	if err == nil {
		err = documents.Load(ctx, c.ownerOfLoaded(in), in, c.Limits.xml())
	}
	if err != nil {
		return fmt.Errorf("loading %s: %w", c.Load, err)
	}
	return nil
}

// ownerOfLoaded gets the groups that come with no address.
func (c *serveCommand) ownerOfLoaded(in client.Import) string {
	if c.Demo {
		return demo.Owner
	}
	return "sip:admin@" + cmp.Or(c.Domain, uri.Domain(uri.Canonical(firstGroupOf(in, c.Limits.xml()))), "localhost")
}

func firstGroupOf(in client.Import, limits xmldoc.Limits) string {
	for _, text := range in.Documents {
		if doc, err := xmldoc.Parse(text.Body, limits); err == nil && groupdoc.IDOf(doc) != "" {
			return groupdoc.IDOf(doc)
		}
	}
	if len(in.Rows) > 0 {
		return in.Rows[0].Group
	}
	return ""
}

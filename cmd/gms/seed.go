package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// seed creates the documents of --demo and --load that have never existed.
func (c *serveCommand) seed(ctx context.Context, p parts, listening string) error {
	if c.Demo {
		if err := c.seedDemo(ctx, p.documents, cmp.Or(c.PublicURL, listening)); err != nil {
			return fmt.Errorf("loading the demo: %w", err)
		}
	}
	if c.Load == "" {
		return nil
	}
	read := bundle.Read(roster.Options{}, c.Load)
	for _, reading := range read.Readings {
		p.log.Info("read a roster", "source", reading.Source, "as", reading.String())
	}
	for _, w := range read.Warnings {
		p.log.Warn(w.Message, "source", w.Source)
	}
	err := read.Err()
	if err == nil {
		err = p.documents.Load(ctx, c.ownerOfLoaded(read.Import), read.Import, c.Limits.xml())
	}
	if err != nil {
		return fmt.Errorf("loading %s: %w", c.Load, err)
	}
	return nil
}

func (c *serveCommand) seedDemo(ctx context.Context, documents *xdm.Server, baseURL string) error {
	var in client.Import
	for _, text := range demo.Groups() {
		in.Documents = append(in.Documents, client.DocumentText{Body: text, Source: "the demo"})
	}
	configuration := demo.Configuration(baseURL)
	addresses := slices.Sorted(maps.Keys(configuration))
	for _, address := range addresses {
		in.Documents = append(in.Documents, client.DocumentText{Path: address, Body: configuration[address], Source: "the demo"})
	}
	if err := documents.Load(ctx, demo.Owner, in, c.Limits.xml()); err != nil {
		return err
	}
	for _, address := range addresses {
		if err := repoint(ctx, documents, address, configuration[address]); err != nil {
			return err
		}
	}
	return nil
}

var errLeftAlone = errors.New("the document needs no new addresses")

// repoint replaces a document that is still the demo's for another base URL.
// It looks inside the write, so that it cannot overwrite an edit made on another replica.
func repoint(ctx context.Context, documents *xdm.Server, address, text string) error {
	at, err := xcap.ParseAddress(address)
	if err != nil {
		return err
	}
	owner := xcap.Caller{Identity: auth.Identity{IDs: []string{demo.Owner}, Roles: auth.Admin, Scopes: auth.AllScopes}}
	_, err = documents.Write(ctx, owner, at.Ref, func(current *xcap.Version) (*xmldoc.Document, error) {
		if current == nil || current.Doc.String() == text || !demo.IsConfiguration(address, current.Doc.String()) {
			return nil, errLeftAlone
		}
		return xmldoc.Parse(text, xmldoc.Limits{})
	})
	if errors.Is(err, errLeftAlone) {
		return nil
	}
	return err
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
		id, _ := uri.Complete(in.Rows[0].Group, "") // a name has no domain to give
		return id
	}
	return ""
}

package server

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
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// seed creates the documents of --demo and --load that have never existed.
func (s *server) seed(ctx context.Context, listening string) error {
	if s.Demo {
		if err := s.seedDemo(ctx, cmp.Or(s.PublicURL, listening)); err != nil {
			return fmt.Errorf("loading the demo: %w", err)
		}
	}
	if s.Load == "" {
		return nil
	}
	read := bundle.Read(roster.Options{}, s.Load)
	for _, reading := range read.Readings {
		s.Log.Info("read a roster", "source", reading.Source, "as", reading.String())
	}
	for _, w := range read.Warnings {
		s.Log.Warn(w.Message, "source", w.Source)
	}
	err := read.Err()
	if err == nil {
		err = s.load(ctx, s.ownerOfLoaded(read.Import), read.Import)
	}
	if err != nil {
		return fmt.Errorf("loading %s: %w", s.Load, err)
	}
	return nil
}

// load lets a server start on a database that takes no writes, if there is nothing new to write.
func (s *server) load(ctx context.Context, owner string, in client.Import) error {
	err := s.Importer.Load(ctx, owner, in)
	if !errors.Is(err, refusal.Unavailable) {
		return err
	}
	if loaded, checkErr := s.Importer.IsLoaded(ctx, owner, in); !loaded {
		return errors.Join(err, checkErr)
	}
	return nil
}

func (s *server) seedDemo(ctx context.Context, baseURL string) error {
	var in client.Import
	for _, text := range demo.Groups() {
		in.Documents = append(in.Documents, client.DocumentText{Body: text, Source: "the demo"})
	}
	configuration := demo.Configuration(baseURL)
	addresses := slices.Sorted(maps.Keys(configuration))
	for _, address := range addresses {
		in.Documents = append(in.Documents, client.DocumentText{Path: address, Body: configuration[address], Source: "the demo"})
	}
	for _, template := range userdoc.StarterTemplates() {
		doc, err := template.Document()
		if err != nil {
			return err
		}
		in.Documents = append(in.Documents, client.DocumentText{Body: doc.String(), Source: "the demo"})
	}
	if err := s.load(ctx, demo.Owner, in); err != nil {
		return err
	}
	for _, address := range addresses {
		if err := repoint(ctx, s.Documents, address, configuration[address]); errors.Is(err, refusal.Unavailable) {
			s.Log.Warn("the demo's documents keep the addresses of an earlier start, since the database takes no writes", "error", err)
			break
		} else if err != nil {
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
	owner := xcap.Caller{Identity: auth.ServerAs(demo.Owner)}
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
func (s *server) ownerOfLoaded(in client.Import) string {
	if s.Demo {
		return demo.Owner
	}
	return "sip:admin@" + cmp.Or(s.Domain, uri.Domain(uri.Canonical(firstGroupOf(in, s.Limits.XML))), "localhost")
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

package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// seed creates the documents of --demo and --load that do not exist yet.
func (c *serveCommand) seed(ctx context.Context, documents *xdm.Server) error {
	create := func(name, text string) error {
		doc, err := xmldoc.Parse(text, c.Limits.xml())
		if err == nil {
			err = documents.Seed(ctx, "sip:admin@"+cmp.Or(uri.Domain(uri.Canonical(groupdoc.IDOf(doc))), c.Domain, "localhost"), doc)
		}
		if err != nil {
			return fmt.Errorf("loading %s: %w", name, err)
		}
		return nil
	}
	if c.Demo {
		for _, text := range demo.Groups() {
			if err := create("the demo", text); err != nil {
				return err
			}
		}
	}
	if c.Load == "" {
		return nil
	}
	// The separator makes a link to a folder count as that folder.
	return filepath.WalkDir(c.Load+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.EqualFold(filepath.Ext(path), ".xml") {
			return err
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return create(path, string(text))
	})
}

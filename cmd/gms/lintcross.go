package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/uri"
)

// lintServer checks one snapshot, and names each document by its address.
func (c *lintCommand) lintServer(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	snapshot, err := server.Export(ctx)
	if err != nil {
		return err
	}
	totals, all := lintTotals{checked: len(snapshot.Documents)}, lint.Collection{Complete: true}
	for _, d := range snapshot.Documents {
		totals.show(d.Path, lint.Check([]byte(d.Body), time.Now()))
		all.Sources = append(all.Sources, lint.Source{Name: d.Path, Address: d.Path, Text: d.Body})
	}
	totals.crossCheck(all)
	totals.showObstacles(all.Obstacles(demo.IsConfiguration))
	if lacksKMS(ctx, server) && all.HasProtectedGroup() {
		totals.showObstacles([]lint.Obstacle{{Message: keys.NoKMS}})
	}
	totals.fixable = 0 // --fix is for files
	return c.conclude("document", totals)
}

// lacksKMS is false for a server that does not say, such as an older one: a note is not worth failing the run.
func lacksKMS(ctx context.Context, server *client.Client) bool {
	site, err := server.Site(ctx)
	return err == nil && slices.Contains(site.Needs, client.Need{Message: keys.NoKMS})
}

func (t *lintTotals) showObstacles(obstacles []lint.Obstacle) {
	for _, o := range obstacles {
		level := "note"
		if o.Warning {
			level = "warning"
			t.warnings++
		}
		showLine("%s: %s: %s", cmp.Or(o.Address, "the server"), level, o.Message)
	}
}

// crossCheckFiles reads the files as gms import does, so that an export's manifest and rosters count.
func (c *lintCommand) crossCheckFiles(totals *lintTotals) {
	files := bundle.Read(roster.Options{}, c.Paths...)
	for _, p := range files.Problems {
		// Problems in the files are shown already, or for a folder's rosters, left to gms import.
		if filepath.Ext(p.Source) == ".json" {
			totals.failed(p.Source, errors.New(p.Message))
		}
	}
	read := files.Import
	var all lint.Collection
	for _, d := range read.Documents {
		all.Sources = append(all.Sources, lint.Source{Name: filepath.ToSlash(d.Source), Address: d.Path, Text: d.Body})
		all.Complete = all.Complete || d.Path != ""
	}
	for _, row := range read.Rows {
		if id, err := uri.Complete(row.Group, ""); err == nil {
			all.Elsewhere = append(all.Elsewhere, id)
		} else {
			all.HasOthers = true
		}
	}
	totals.crossCheck(all)
}

func (t *lintTotals) crossCheck(all lint.Collection) {
	for i, findings := range all.CrossCheck(time.Now()) {
		t.show(all.Sources[i].Name, findings)
	}
}

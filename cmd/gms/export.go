package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/roster"
)

type exportCommand struct {
	Dir string `arg:"" help:"A folder that is new, empty or an earlier export; with --csv, any folder or a .csv file."`
	CSV bool   `help:"Write only a roster, DIR/roster.csv: it leaves out rules, settings, owners, lists and temporary groups."`
	serverFlags
}

func (c *exportCommand) Help() string {
	return `Examples:

	gms export backup            # gms import backup brings it back
	gms export --csv crews.csv`
}

func (c *exportCommand) namesRoster() bool { return strings.EqualFold(filepath.Ext(c.Dir), ".csv") }

func (c *exportCommand) Run(ctx context.Context) error {
	if c.namesRoster() && !c.CSV {
		return badUsage{fmt.Errorf("%s would be a folder of XML; add --csv for a roster, or name a folder", c.Dir)}
	}
	server, err := c.connect()
	if err != nil {
		return err
	}
	done := showProgress("Exporting")
	snapshot, err := server.Export(ctx)
	if err == nil && !c.CSV {
		err = bundle.Write(c.Dir, snapshot)
	}
	done()
	if err != nil {
		return err
	}
	if c.CSV {
		return c.writeRoster(snapshot)
	}
	_, err = fmt.Printf("Exported %s at revision %d to %s.\n", quantity(len(snapshot.Documents), "document"), snapshot.Revision, c.Dir)
	return err
}

func (c *exportCommand) writeRoster(snapshot client.Snapshot) error {
	file := c.Dir
	if !c.namesRoster() {
		file = filepath.Join(c.Dir, "roster.csv")
	}
	rows, err := roster.RowsOf(snapshot)
	if err != nil {
		return err
	}
	if err := bundle.WriteFile(file, roster.CSV(rows)); err != nil {
		return err
	}
	_, err = fmt.Printf("Exported %s at revision %d to %s.\n", quantity(len(rows), "row"), snapshot.Revision, file)
	return err
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/store"
)

// A variable must not let a backup replace a file.
type backupCommand struct {
	File        string `arg:"" help:"The file to write."`
	Force       bool   `env:"-" help:"Replace an earlier backup of that name."`
	DatabaseURL string `hidden:""` // only so that GMS_DATABASE_URL is noticed
	jsonFlag
	dataDirFlag
}

func (*backupCommand) Help() string {
	return `Run it on the server's machine. The copy has the history and the subscriptions too. For PostgreSQL, use pg_dump. Example:

	gms backup backup.db`
}

// keptFile is a file of the data directory that no backup of the database holds.
type keptFile struct {
	File   string `json:"file"`
	Reason string `json:"reason"`
}

func (c *backupCommand) Run(ctx context.Context) error {
	if c.File == "" || c.File == "-" {
		return badUsage{errors.New("name a file to write; a backup cannot go to standard output")}
	}
	kept := filesToKeep(c.DataDir)
	if c.usesPostgres() {
		advice := `the database is PostgreSQL; back it up with pg_dump --format=custom --file=backup.dump "$GMS_DATABASE_URL"`
		for _, k := range kept {
			advice += fmt.Sprintf("; also keep %s: %s", k.File, k.Reason)
		}
		return errors.New(advice)
	}
	done := showProgress("Backing up")
	backup, err := store.BackUpSQLite(ctx, c.DataDir, c.File, c.Force)
	done()
	switch {
	case errors.Is(err, store.ErrNoSQLite):
		return fmt.Errorf("%w; give the server's --data-dir, or for PostgreSQL use pg_dump", err)
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s exists; name another file, or add --force to replace it", c.File)
	case err != nil:
		return err
	case c.JSON:
		return showJSON(struct {
			File      string     `json:"file"`
			Revision  int64      `json:"revision"`
			Documents int64      `json:"documents"`
			Bytes     int64      `json:"bytes"`
			AlsoKeep  []keptFile `json:"alsoKeep"`
		}{c.File, backup.Revision, backup.Documents, backup.Bytes, kept})
	}
	showLine("Backed up %s at revision %d to %s.", quantity(int(backup.Documents), "document"), backup.Revision, c.File)
	for _, k := range kept {
		showLine("Also keep %s, which is secret: %s.", k.File, k.Reason)
	}
	return nil
}

// usesPostgres also asks the server's record, since a SQLite file may be left from before a move.
func (c *backupCommand) usesPostgres() bool {
	var local localServer
	text, err := os.ReadFile(localServerFile(c.DataDir))
	return c.DatabaseURL != "" || err == nil && json.Unmarshal(text, &local) == nil && local.Postgres
}

func filesToKeep(dataDir string) []keptFile {
	kept := []keptFile{}
	for _, k := range []keptFile{
		{auth.KeyFile, "without it, every token from gms token stops working"},
		{keys.SecretFile, "the group keys are made from it, so without it every key must be replaced"},
	} {
		k.File = filepath.Join(dataDir, k.File)
		if _, err := os.Stat(k.File); err == nil {
			kept = append(kept, k)
		}
	}
	return kept
}

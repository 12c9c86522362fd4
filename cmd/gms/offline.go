package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
)

// namesFile reports whether an argument is a file rather than a group's ID. A sound ID is never a file.
func namesFile(argument string) bool {
	if uri.Check(argument) == nil {
		return false
	}
	_, err := os.Stat(argument)
	return err == nil || strings.EqualFold(filepath.Ext(argument), ".xml") || strings.ContainsAny(argument, `/\`)
}

// readSoundFile refuses a file with an error that gms lint would report.
func readSoundFile(file string) ([]byte, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	for _, f := range lint.Check(data, time.Now()) {
		if !f.Warning {
			return nil, fmt.Errorf("%s:%d:%d: %s; gms lint lists every problem", file, f.Line, f.Column, f.Message)
		}
	}
	return data, nil
}

// factsInFile are those of a server on which the group's lists and constituents are missing.
func factsInFile(g *groupdoc.Group, user string) rules.Facts {
	facts := rules.Facts{IDs: []string{uri.Canonical(user)}, Unresolved: len(g.Lists()) > 0, Now: time.Now()}
	if entries := g.EntriesOf(facts.IDs); len(entries) > 0 && !g.Temporary {
		facts.Member, facts.IDs = true, entries[0].IDs
	}
	return facts
}

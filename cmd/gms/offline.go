package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

// namesFile reports whether an argument is a file rather than a group's ID. A valid ID is never a file.
func namesFile(argument string) bool {
	if uri.Check(argument) == nil {
		return false
	}
	_, err := os.Stat(argument)
	return err == nil || strings.EqualFold(filepath.Ext(argument), ".xml") || strings.ContainsAny(argument, `/\`)
}

// readValidFile refuses a file with an error that gms lint would report.
func readValidFile(file string) ([]byte, error) {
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

// emptyLibrary is the membership.Library of a group file that is checked by itself.
type emptyLibrary struct{}

func (emptyLibrary) Group(string) (*membership.Group, error)   { return nil, nil }
func (emptyLibrary) Lists(xcap.Ref) (*membership.Lists, error) { return nil, nil }

// estimateInFile says what one file shows about a user. Any list or constituent that the group names may hold the user.
func estimateInFile(g *groupdoc.Group, user string) (membership.Estimate, error) {
	gaps := membership.Gaps{Lists: true, Group: func(string) bool { return true }}
	return membership.EstimateFacts(emptyLibrary{}, gaps, membership.NewGroup(g, ""), []string{uri.Canonical(user)}, time.Now())
}

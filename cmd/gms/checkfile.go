package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/lint"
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

func groupInFile(file string) (*groupdoc.Group, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	for _, f := range lint.Check(data, time.Now()) {
		if !f.Warning {
			return nil, fmt.Errorf("%s:%d:%d: %s; gms lint lists every problem", file, f.Line, f.Column, f.Message)
		}
	}
	groups := lint.Groups(data)
	if len(groups) != 1 {
		return nil, fmt.Errorf("%s holds %d groups; give a file of one, or import it and give a group's ID", file, len(groups))
	}
	return groups[0], nil
}

// permissionsInFile decides as a server would on which the group's lists and constituents are missing.
func (c *checkCommand) permissionsInFile() (client.Permissions, error) {
	g, err := groupInFile(c.Group)
	if err != nil {
		return client.Permissions{}, err
	}
	facts := rules.Facts{IDs: []string{uri.Canonical(c.User)}, Unresolved: len(g.Lists()) > 0, Now: time.Now()}
	if entries := g.EntriesOf(facts.IDs); len(entries) > 0 && !g.Temporary {
		facts.Member, facts.IDs = true, entries[0].IDs
	}
	// The user may also be in none of the lists, or in all; and a member by one of them or by a constituent.
	unlisted := facts
	unlisted.Unresolved, unlisted.Member = false, facts.Member || g.Temporary || len(g.Externals) > 0
	listed := unlisted
	listed.Listed = map[string]bool{}
	for _, list := range g.Lists() {
		listed.Listed[list.Anchor] = true
	}
	p := client.Permissions{Group: g.ID, User: c.User, Member: facts.Member, Actions: map[string]client.Decision{}}
	uncertain := c.Action == "" && listed.Member != facts.Member
	for _, a := range groupdoc.Actions {
		d := g.Policy.Decide(a, facts)
		p.Actions[a.Name] = client.Decision{Allowed: d.Allowed(), Reason: string(d.Reason), Rules: append([]string{}, d.Rules...), Warning: d.Warning}
		if c.Action == "" || c.Action == a.Name {
			uncertain = uncertain || g.Policy.Decide(a, listed).Reason != d.Reason || g.Policy.Decide(a, unlisted).Reason != d.Reason
		}
	}
	if uncertain && g.Temporary {
		showNote("note: the group is temporary, and its constituents could change this answer; give its ID to ask the server")
	} else if uncertain {
		showNote("note: the group names an external list, which could change this answer; give its ID to ask the server")
	}
	return p, nil
}

package main

import (
	"fmt"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/groupdoc"
)

func (c *checkCommand) permissionsInFile() (client.Permissions, error) {
	data, err := readValidFile(c.Group)
	if err != nil {
		return client.Permissions{}, err
	}
	groups := lint.Groups(data)
	if len(groups) != 1 {
		return client.Permissions{}, fmt.Errorf("%s holds %d groups; give a file of one, or import it and give a group's ID", c.Group, len(groups))
	}
	g := groups[0]
	estimate, err := estimateInFile(g, c.User)
	if err != nil {
		return client.Permissions{}, err
	}
	// The answer is that of a server without the lists and constituents. It is uncertain if they could change it.
	facts := estimate.Facts
	unlisted, listed := estimate.Extremes()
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

package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/rules"
)

type groupShowCommand struct {
	Group string `arg:"" help:"The group's ID or name."`
	XML   bool   `xor:"form" help:"Print the stored document."`
	JSON  bool   `xor:"form" help:"Print JSON, for scripts."`
	serverFlags
}

func (*groupShowCommand) Help() string {
	return `Examples:

	gms group show sip:fire@example.org
	gms group show sip:fire@example.org --xml > fire.xml`
}

func (c *groupShowCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	if c.XML {
		doc, err := server.Get(ctx, client.GroupAddress(c.Group))
		if err != nil {
			return err
		}
		return showDocument(doc.Body)
	}
	g, err := server.Group(ctx, c.Group)
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(g)
	}
	facts := slices.DeleteFunc([][]string{
		{"Group", g.ID}, {"Name", g.Name}, {"Owner", g.Owner}, {"Services", strings.Join(g.Services, ", ")},
		{"State", groupState(g.Summary)}, {"Made of", strings.Join(g.Constituents, ", ")}, {"Lists", strings.Join(g.Lists, ", ")},
	}, hasNoValue)
	if err := showTable(facts); err != nil {
		return err
	}
	members := memberRows(g.Members)
	if len(g.Constituents) > 0 {
		effective, err := effectiveMembers(ctx, server, g.ID)
		if err != nil {
			return err
		}
		members = effectiveMemberRows(effective)
	}
	for _, rows := range [][][]string{members, ruleRows(g), settingRows(g.Settings)} {
		if len(rows) > 1 {
			fmt.Println()
			if err := showTable(rows); err != nil {
				return err
			}
		}
	}
	return nil
}

func ruleRows(g client.Group) [][]string {
	rows := [][]string{{"RULE", "FOR", "GRANTS"}}
	for _, r := range g.Rules {
		first := len(rows)
		for _, action := range slices.Sorted(maps.Keys(r.Actions)) {
			if r.Actions[action] {
				rows = append(rows, []string{"", "", action})
			}
		}
		if len(rows) == first {
			rows = append(rows, []string{"", "", "nothing"})
		}
		rows[first][0], rows[first][1] = r.ID, conditionsInWords(r.Conditions)
		if r.ID == rules.InheritedRule && len(g.Constituents) > 0 {
			rows[first][1] += ", as far as its own group allows"
		}
	}
	return rows
}

func conditionsInWords(c client.Conditions) string {
	parts := slices.Concat(c.Users, c.Lists)
	for _, d := range c.Domains {
		part := "users of " + cmp.Or(d.Domain, "any domain")
		if except := slices.Concat(d.ExceptUsers, d.ExceptDomains); len(except) > 0 {
			part += " except " + strings.Join(except, " and ")
		}
		parts = append(parts, part)
	}
	if c.OtherIdentity {
		parts = append(parts, "members whom no other rule names")
	}
	parts = []string{cmp.Or(strings.Join(parts, ", "), "every member")}
	for _, p := range c.Validity {
		parts = append(parts, "from "+p.From+" until "+p.Until)
	}
	if len(c.Services) > 0 {
		parts = append(parts, "in "+strings.Join(c.Services, ", "))
	}
	if len(c.Other) > 0 {
		parts = append(parts, quantity(len(c.Other), "more condition")+" (see --xml)")
	}
	return strings.Join(parts, "; ")
}

func settingRows(settings client.Settings) [][]string {
	rows := [][]string{{"SETTING", "VALUE"}}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		var text string
		var compact bytes.Buffer
		if json.Unmarshal(settings[name], &text) != nil && json.Compact(&compact, settings[name]) == nil {
			text = compact.String()
		}
		rows = append(rows, []string{name, text})
	}
	return rows
}

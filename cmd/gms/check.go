package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

type checkCommand struct {
	Group  string `arg:"" help:"A group's ID or name, or a group's XML file. A file needs no server."`
	User   string `arg:"" help:"The user's ID."`
	Action string `arg:"" optional:"" help:"An action, such as allow-MCPTT-emergency-call (default: every action)."`
	jsonFlag
	serverFlags
}

func (*checkCommand) Help() string {
	return `The exit code is 1 if the group or the user's profile denies the action. When no action is given, it is 1 if the user is not a member, is suspended, or has a disabled profile. Examples:

	gms check sip:fire@example.org sip:ann@example.org allow-MCPTT-emergency-call
	gms check fire.xml sip:ann@example.org`
}

func (c *checkCommand) Run(ctx context.Context) error {
	if err := c.resolveAction(); err != nil {
		return err
	}
	p, err := c.permissions(ctx)
	if err != nil {
		return err
	}
	yes := p.Member && whyCutOff(p) == ""
	if c.Action != "" {
		decision, ok := p.Actions[c.Action]
		if !ok {
			return fmt.Errorf("the server does not know the action %s", c.Action)
		}
		yes, p.Actions = isPossible(decision), map[string]client.Decision{c.Action: decision}
	}
	if err := c.show(p); err != nil || yes {
		return err
	}
	return errAnswerIsNo
}

// resolveAction takes a name in any letter case, and offers the nearest for a typo.
func (c *checkCommand) resolveAction() error {
	if c.Action == "" {
		return nil
	}
	var names, suggestions []string
	for _, a := range groupdoc.Actions {
		if strings.EqualFold(a.Name, c.Action) {
			c.Action = a.Name
			return nil
		}
		names = append(names, a.Name)
		if strings.Contains(strings.ToLower(a.Name), strings.ToLower(c.Action)) {
			suggestions = append(suggestions, a.Name)
		}
	}
	if nearest := schema.Nearest(c.Action, names); nearest != "" && len(suggestions) == 0 {
		suggestions = []string{nearest}
	}
	if len(suggestions) == 0 {
		return badUsage{fmt.Errorf("there is no action %q; leave it out to see them all", c.Action)}
	}
	return badUsage{fmt.Errorf("there is no action %q; did you mean %s?", c.Action, strings.Join(suggestions, " or "))}
}

func (c *checkCommand) permissions(ctx context.Context) (client.Permissions, error) {
	if namesFile(c.Group) {
		if err := requireIDs("user", c.User); err != nil {
			return client.Permissions{}, err
		}
		return c.permissionsInFile()
	}
	server, err := c.connectAbout(ctx, userIDs(&c.User), groupIDsOrNames(&c.Group))
	if err != nil {
		return client.Permissions{}, err
	}
	return server.Permissions(ctx, c.Group, c.User)
}

func (c *checkCommand) show(p client.Permissions) error {
	switch d := p.Actions[c.Action]; {
	case c.JSON:
		return showJSON(p)
	case isPossible(d):
		showLine("Yes: %s has %s in %s, because %s.", p.User, c.Action, p.Group, decisionInWords(d))
	case c.Action != "":
		showLine("No: %s does not have %s in %s, because %s.", p.User, c.Action, p.Group, decisionInWords(d))
	case !p.Member && whyCutOff(p) == "":
		showLine("No: %s is not a member of %s, and so may do nothing in it.", p.User, p.Group)
	default:
		return showEveryDecision(p)
	}
	return nil
}

func showEveryDecision(p client.Permissions) error {
	if why := whyCutOff(p); why != "" {
		showLine("No: %s may do nothing in %s, because %s.", p.User, p.Group, why)
	} else {
		showLine("%s is a member of %s.", p.User, p.Group)
	}
	fmt.Println()
	rows := [][]string{{"ACTION", "ALLOWED", "BECAUSE"}}
	for _, name := range slices.Sorted(maps.Keys(p.Actions)) {
		rows = append(rows, []string{name, yesOrNo(isPossible(p.Actions[name])), decisionInWords(p.Actions[name])})
	}
	return showTable(rows)
}

// whyCutOff says why a user can do nothing, whatever the group allows: it is suspended, or its profile is disabled. Otherwise it is "".
func whyCutOff(p client.Permissions) string {
	var why string
	for _, d := range p.Actions {
		switch decision := decisionOf(d); {
		case isPossible(d):
			return ""
		case decision.Reason == rules.Suspended || decision.ForbiddenBy == "Status":
			why = decision.Because()
		}
	}
	return why
}

// isPossible reports whether both the group and the user's profile allow an action.
func isPossible(d client.Decision) bool { return d.Allowed && decisionOf(d).ForbiddenBy == "" }

func decisionOf(d client.Decision) rules.Decision {
	decision := rules.Decision{Reason: rules.Reason(d.Reason), Rules: d.Rules}
	if d.Profile != nil && !d.Profile.Allowed {
		decision.ForbiddenBy = d.Profile.Element
	}
	return decision
}

func decisionInWords(d client.Decision) string {
	words := decisionOf(d).Because()
	if d.Warning != 0 {
		words += fmt.Sprintf(" (warning %d)", d.Warning)
	}
	return words
}

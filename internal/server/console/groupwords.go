package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
)

// wordedAction is an action in plain words.
type wordedAction struct {
	Name, Section, Label string
	// index is the action's place in groupdoc.Actions.
	index int
}

const helpSection = "Calls for help"

// CallsForHelp reports whether a denial of the action must stand out.
func (a wordedAction) CallsForHelp() bool { return a.Section == helpSection }

// Title is the label at the start of a line.
func (a wordedAction) Title() string { return upperFirst(a.Label) }

// wordedActions returns the actions of some services, calls for help first.
func wordedActions(services rules.Services) []wordedAction {
	const help, part, see, other = helpSection, "Taking part", "Seeing who is there", "Other"
	known := []struct{ name, section, label string }{
		{"allow-MCPTT-emergency-call", help, "emergency call"},
		{"allow-imminent-peril-call", help, "imminent peril call"},
		{"allow-MCPTT-emergency-alert", help, "emergency alert"},
		{"mcvideo-allow-emergency-call", help, "video emergency call"},
		{"mcvideo-allow-imminent-peril-call", help, "video imminent peril call"},
		{"mcvideo-allow-emergency-alert", help, "video emergency alert"},
		{"mcdata-allow-emergency-alert", help, "data emergency alert"},
		{"allow-initiate-conference", part, "starting calls"},
		{"join-handling", part, "joining calls"},
		{"mcdata-allow-transmit-data-in-this-group", part, "sending data"},
		{"allow-invite-users-dynamically", part, "inviting others"},
		{"on-network-allow-getting-member-list", see, "member list"},
		{"on-network-allow-getting-affiliation-list", see, "affiliation list"},
		{"mcvideo-on-network-allow-getting-affiliation-list", see, "video affiliation list"},
		{"mcdata-on-network-allow-getting-affiliation-list", see, "data affiliation list"},
		{"on-network-allow-conference-state", see, "voice call status"},
		{"mcvideo-on-network-allow-conference-state", see, "video call status"},
		{"allow-conference-state", see, "call status"},
		{"allow-anonymity", other, "anonymity"},
		{"is-key-participant", other, "key participant"},
	}
	var actions []wordedAction
	rank := map[string]int{}
	for i, action := range groupdoc.Actions {
		worded := wordedAction{action.Name, other, action.Name, i}
		rank[action.Name] = len(known)
		for place, k := range known {
			if k.name == action.Name {
				worded.Section, worded.Label, rank[action.Name] = k.section, k.label, place
			}
		}
		if action.Services&services != 0 {
			actions = append(actions, worded)
		}
	}
	slices.SortStableFunc(actions, func(a, b wordedAction) int { return rank[a.Name] - rank[b.Name] })
	return actions
}

// actionSection is a run of actions under one heading.
type actionSection struct {
	Name    string
	Actions []wordedAction
}

func actionSections(actions []wordedAction) (sections []actionSection) {
	for i, action := range actions {
		if i == 0 || actions[i-1].Section != action.Section {
			sections = append(sections, actionSection{Name: action.Section})
		}
		last := &sections[len(sections)-1]
		last.Actions = append(last.Actions, action)
	}
	return sections
}

// someNames names the first few users, and counts the rest.
func someNames(users []string, versions ...*groupdoc.Group) (names []string) {
	const shown = 8
	for _, id := range users[:min(len(users), shown)] {
		names = append(names, personIn(id, versions...).Name)
	}
	if len(users) > shown {
		names = append(names, fmt.Sprintf("%d more", len(users)-shown))
	}
	return names
}

func joinWords(words []string, conjunction string) string {
	if n := len(words) - 1; n > 0 {
		return strings.Join(words[:n], ", ") + " " + conjunction + " " + words[n]
	}
	return strings.Join(words, "")
}

// upperFirst is for the console's own words, which start in ASCII.
func upperFirst(s string) string {
	n := min(len(s), 1)
	return strings.ToUpper(s[:n]) + s[n:]
}

func serviceWords(name string) string {
	return cmp.Or(map[string]string{"mcptt": "MCPTT", "mcvideo": "MCVideo", "mcdata": "MCData"}[name], name)
}

// decisionWords gives the reason of a decision as a sentence.

package userdoc

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// Right is something that a template may allow. An ordinary group call is none: it comes with membership.
type Right struct {
	Name string
	// Title completes "The user may …".
	Title string
	// Elements are those that it sets in a derived profile, in each service that has them (TS 24.484 §8.3.2.7, §9.3.2.7, §10.3.2.7).
	Elements []string
}

// The rights that gms itself enforces.
const (
	CreateGroups = "create-groups"
	Regroup      = "regroup"
)

// Rights returns them all, in the order in which they are shown.
func Rights() []Right {
	return []Right{
		{"private-call", "make and take private calls", []string{
			"allow-private-call", "allow-private-call-to-any-user", "allow-private-call-participation",
			"allow-to-receive-private-call-from-any-user", "allow-manual-commencement", "allow-automatic-commencement",
			"allow-private-call-media-protection", "allow-private-call-floor-control-protection",
			"allow-one-to-one-communication-from-any-user",
		}},
		{"send-data", "send messages and files", []string{"allow-transmit-data"}},
		{"emergency-call", "make emergency group calls", []string{"allow-emergency-group-call"}},
		{"emergency-private-call", "make emergency private calls", []string{"allow-emergency-private-call"}},
		{"imminent-peril-call", "make imminent peril calls", []string{"allow-imminent-peril-call", "allow-imminent-peril-change"}},
		{"emergency-alert", "send emergency alerts", []string{"allow-activate-emergency-alert"}},
		{"cancel-emergency", "cancel an emergency, an imminent peril or an alert", []string{
			"allow-cancel-group-emergency", "allow-cancel-private-emergency-call", "allow-cancel-imminent-peril", "allow-cancel-emergency-alert",
		}},
		{CreateGroups, "create groups", nil},
		{Regroup, "join its groups into a temporary group", []string{"allow-regroup"}},
	}
}

// CallsForHelp reports whether the right is to an emergency call, an imminent peril call or an alert.
func (r Right) CallsForHelp() bool {
	return strings.HasPrefix(r.Name, "emergency-") || strings.HasPrefix(r.Name, "imminent-")
}

// RightNames returns the name of each of Rights.
func RightNames() []string {
	var names []string
	for _, right := range Rights() {
		names = append(names, right.Name)
	}
	return names
}

// CheckRight refuses a name that is no right's, and offers the nearest.
func CheckRight(name string) error {
	names := RightNames()
	if slices.Contains(names, name) {
		return nil
	}
	if nearest := schema.Nearest(name, names); nearest != "" {
		return refusal.BadRequest.New("there is no right %.80q; did you mean %s?", name, nearest)
	}
	return refusal.BadRequest.New("there is no right %.80q; the rights are %s", name, strings.Join(names, ", "))
}

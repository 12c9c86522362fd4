package lint

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/configdoc/starter"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
)

// Obstacle is something that keeps a radio from starting.
type Obstacle struct {
	// Address is that of the document which is at fault or missing, or "" if there is no one such document.
	Address, Message string
	// Warning is false for a note, which is for a server that may not be meant for real radios.
	Warning bool
}

// Obstacles returns what keeps radios from starting from a server, whose documents are the collection.
// If isDemo holds of the default initial configuration, the server is not set up for real radios, and only a missing document is a warning.
func (c Collection) Obstacles(isDemo func(address, text string) bool) []Obstacle {
	if !slices.ContainsFunc(configdoc.Kinds(), c.holdsKind) {
		return []Obstacle{{Message: "it holds no configuration document, so no radio can start from it; gms init makes them"}}
	}
	initial, _ := c.textAt(defaultOf(configdoc.InitialUE))
	isForRealRadios := !isDemo(defaultOf(configdoc.InitialUE), initial)
	obstacles, cat := c.initialObstacles(isForRealRadios), c.read()
	warn := func(address, format string, args ...any) {
		obstacles = append(obstacles, Obstacle{address, fmt.Sprintf(format, args...), true})
	}
	_, derives := c.textAt(userdoc.TemplateKind.Ref(userdoc.DefaultTemplate).Path())
	for _, kind := range configdoc.Kinds() {
		members := cat.membersOf(kind.Service)
		if len(members) == 0 {
			continue
		}
		switch kind.Class {
		case configdoc.InitialUEClass:
		case configdoc.UEClass:
			if _, exists := c.textAt(defaultOf(kind)); !exists {
				warn(defaultOf(kind), "there is no default %s UE configuration, so a radio with none of its own cannot start; gms init makes one", kind.Service)
			}
		case configdoc.ServiceClass:
			if !c.holdsKind(kind) {
				warn(xcap.Ref{AUID: kind.AUID, Name: kind.ServiceName()}.Path(), "there is no %s service configuration, so radios cannot start; gms init makes one", kind.Service)
			}
		case configdoc.ProfileClass:
			if lacking := cat.withoutProfile(kind.Service, members); !derives && len(lacking) > 0 {
				warn("", "%s user profiles are missing for %d of %d members, whose radios cannot start: %s; gms init makes the template %s, from which profiles are derived",
					kind.Service, len(lacking), len(members), examples(lacking), userdoc.DefaultTemplate)
			}
		}
	}
	for _, group := range cat.sortedGroups() {
		if group.Name == "" {
			message := fmt.Sprintf("the group %.200s has no display-name, and some radios cannot load such a group; give it a name", group.ID)
			obstacles = append(obstacles, Obstacle{c.Sources[cat.sources[group.Key]].Address, message, isForRealRadios})
		}
	}
	return obstacles
}

// HasProtectedGroup reports whether some group needs a key.
func (c Collection) HasProtectedGroup() bool {
	return slices.ContainsFunc(c.read().sortedGroups(), (*groupdoc.Group).IsProtected)
}

func (c Collection) initialObstacles(isForRealRadios bool) []Obstacle {
	address := defaultOf(configdoc.InitialUE)
	text, exists := c.textAt(address)
	if !exists {
		return []Obstacle{{address, "there is no default initial configuration, so a new radio cannot start; gms init makes one", true}}
	}
	doc, _ := parse([]byte(text))
	if doc == nil {
		return nil // Check says why
	}
	var obstacles []Obstacle
	for _, need := range starter.Needs(doc) {
		switch need.Setting {
		case "plmn": // a radio starts on the test network
		case "":
			obstacles = append(obstacles, Obstacle{address, need.Message + "; set integrity-protection-enabled and confidentiality-protection-enabled to false", isForRealRadios})
		default:
			obstacles = append(obstacles, Obstacle{address, need.Message + "; change that with gms site edit, or in the console", isForRealRadios})
		}
	}
	return obstacles
}

func defaultOf(kind *configdoc.Kind) string {
	return xcap.Ref{AUID: kind.AUID, Name: configdoc.DefaultName}.Path()
}

func (c Collection) textAt(address string) (text string, exists bool) {
	for _, source := range c.Sources {
		if source.Address == address {
			return source.Text, true
		}
	}
	return "", false
}

func (c Collection) holdsKind(kind *configdoc.Kind) bool {
	return slices.ContainsFunc(c.Sources, func(s Source) bool { return strings.HasPrefix(s.Address, kind.AUID+"/") })
}

// membersOf returns all the IDs of each member of a service's groups, by the member's own ID.
func (c *catalogue) membersOf(service configdoc.Service) map[string][]string {
	members := map[string][]string{}
	for _, group := range c.groups {
		if group.Policy.Services&service.Set() == 0 {
			continue
		}
		for _, ids := range c.usersOf(group) {
			members[ids[0]] = append(members[ids[0]], ids...)
		}
	}
	return members
}

// withoutProfile returns, in order, the members who have no stored profile of a service under any of their IDs.
func (c *catalogue) withoutProfile(service configdoc.Service, members map[string][]string) []string {
	stored := map[string]bool{}
	for _, p := range c.profiles {
		if p.Service == service {
			stored[p.ids()[0]] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(members)), func(member string) bool {
		return slices.ContainsFunc(members[member], func(id string) bool { return stored[id] })
	})
}

func examples(ids []string) string {
	const most = 3
	if len(ids) <= most {
		return strings.Join(ids, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(ids[:most], ", "), len(ids)-most)
}

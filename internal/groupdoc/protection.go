package groupdoc

import "github.com/mcx-gms/gms/internal/rules"

// protections are the settings that make a service's traffic need a group key. One that is absent is on.
var protections = map[rules.Services][]string{
	rules.MCPTT:   {"protect-media", "protect-floor-control-signalling"},
	rules.MCVideo: {"mcvideo-protect-media", "mcvideo-protect-transmission-control"},
	rules.MCData:  {"mcdata-protect-media", "mcdata-protect-transmission-control"},
}

// IsProtected reports whether any of the group's services protects its media or its control messages.
func (g *Group) IsProtected() bool {
	for service, names := range protections {
		if g.Policy.Services&service == 0 {
			continue
		}
		for _, name := range names {
			if setting, isStated := g.service.First(gi.Name(name)); !isStated || setting.True() {
				return true
			}
		}
	}
	return false
}

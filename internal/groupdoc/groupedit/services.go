package groupedit

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// serviceNames are in the order of the bits of rules.Services.
var serviceNames = []string{"mcptt", "mcvideo", "mcdata"}

// ServiceNames returns the names of a set of services. It is never nil.
func ServiceNames(services rules.Services) []string {
	names := []string{}
	for i, name := range serviceNames {
		if services&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// ServicesNamed returns the set of the named services, in any letter case.
func ServicesNamed(names ...string) (rules.Services, error) { return servicesNamed("services", names) }

func servicesNamed(path string, names []string) (rules.Services, error) {
	var services rules.Services
	for _, name := range names {
		i := slices.Index(serviceNames, strings.ToLower(strings.TrimSpace(name)))
		if i < 0 {
			return 0, unknown(path, "service", name, serviceNames)
		}
		services |= 1 << i
	}
	return services, nil
}

func enabler(name string, children ...xmledit.Piece) xmledit.Piece {
	return xmledit.Element(oxe.Name("service"), children...).With("enabler", rules.EnablerPrefix+name)
}

// supportedServices returns the children of supported-services that announce these.
func supportedServices(services rules.Services) []xmledit.Piece {
	media := func(name string) xmledit.Piece {
		return xmledit.Element(oxe.Name("group-media"), xmledit.Element(gi.Name(name)))
	}
	var pieces []xmledit.Piece
	if services&rules.MCPTT != 0 {
		pieces = append(pieces, enabler("mcptt", media("mcptt-speech")))
	}
	if services&rules.MCVideo != 0 {
		pieces = append(pieces, enabler("mcvideo", media("mcvideo-video-media")))
	}
	if services&rules.MCData != 0 {
		pieces = append(pieces, enabler("mcdata.sds"), enabler("mcdata.fd"))
	}
	return pieces
}

// setServices leaves alone the elements that announce no known service.
func (e *editor) setServices(names []string) {
	want, err := ServicesNamed(names...)
	e.Fail(err)
	supported, ok := e.service.First(oxe.Name("supported-services"))
	var have, kept rules.Services
	if ok {
		for n := range supported.All(oxe.Name("service")) {
			announced := rules.ServicesAnnounced(n)
			have |= announced
			if announced&^want != 0 {
				e.Remove(n)
			} else {
				kept |= announced
			}
		}
	}
	switch {
	case ok && have == want, !ok && want == rules.MCPTT:
	case want == 0:
		e.Refuse("services is empty; it must name at least one of %s", strings.Join(serviceNames, ", "))
	default:
		e.AddInside(e.service, oxe.Name("supported-services"), supportedServices(want&^kept))
	}
}

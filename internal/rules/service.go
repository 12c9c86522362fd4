package rules

import (
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// Services is a set of mission-critical services.
type Services uint8

// The services.
const (
	MCPTT Services = 1 << iota
	MCVideo
	MCData

	AllServices = MCPTT | MCVideo | MCData
)

// EnablerPrefix starts the IMS communication service identifier (ICSI) of each service.
const EnablerPrefix = "urn:urn-7:3gpp-service.ims.icsi."

var (
	servicesByEnabler = map[string]Services{
		"mcptt": MCPTT, "mcvideo": MCVideo, "mcdata": MCData, "mcdata.sds": MCData, "mcdata.fd": MCData,
	}
	servicesByMedia = map[string]Services{
		"mcptt-speech": MCPTT, "audio": MCPTT, "mcvideo-video-media": MCVideo, "video": MCVideo,
	}
)

// The types of an enabler, which warn of one that is unknown. A condition may also
// name a 3GPP service that is not mission-critical, such as mmtel.
var (
	announcedEnabler = enablerType(func(enabler string) bool { return ServiceOf(enabler) != 0 })
	conditionEnabler = enablerType(func(enabler string) bool {
		name, isICSI := strings.CutPrefix(enabler, EnablerPrefix)
		return ServiceOf(enabler) != 0 || isICSI && !strings.HasPrefix(plainEnabler(name), "mc")
	})
)

func enablerType(valid func(enabler string) bool) *schema.Value {
	return &schema.Value{
		Want:  EnablerPrefix + "mcptt, or the same with mcvideo, mcdata, mcdata.sds or mcdata.fd",
		Valid: valid, Respell: plainEnabler, Tolerated: true,
	}
}

// plainEnabler puts an enabler in lower case, and decodes the percent-escapes that an ICSI has in a SIP feature tag.
func plainEnabler(enabler string) string {
	if unescaped, err := url.PathUnescape(enabler); err == nil {
		enabler = unescaped
	}
	return strings.ToLower(enabler)
}

// ServicesAnnounced returns the service of an oxe:service in supported-services.
// If its enabler is unknown, the service is taken from its 3GPP media elements.
func ServicesAnnounced(service schema.Node) Services {
	services := ServiceOf(service.Attr("enabler"))
	if services != 0 {
		return services
	}
	for media := range service.All(oxe.Name("group-media")) {
		for medium := range media.Children() {
			if medium.Known() {
				services |= servicesByMedia[medium.Name().Local]
			}
		}
	}
	return services
}

// ServiceOf returns the service of an enabler, or none.
func ServiceOf(enabler string) Services {
	if name, ok := strings.CutPrefix(enabler, EnablerPrefix); ok {
		return servicesByEnabler[name]
	}
	return 0
}

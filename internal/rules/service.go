package rules

import "strings"

// Services is a set of mission-critical services.
type Services uint8

// The services.
const (
	MCPTT Services = 1 << iota
	MCVideo
	MCData

	AllServices = MCPTT | MCVideo | MCData
)

// EnablerPrefix starts the ICSI of each service.
const EnablerPrefix = "urn:urn-7:3gpp-service.ims.icsi."

var (
	servicesByEnabler = map[string]Services{
		"mcptt": MCPTT, "mcvideo": MCVideo, "mcdata": MCData, "mcdata.sds": MCData, "mcdata.fd": MCData,
	}
	servicesByMedia = map[string]Services{
		"mcptt-speech": MCPTT, "audio": MCPTT, "mcvideo-video-media": MCVideo, "video": MCVideo,
	}
)

// ServiceOf returns the service of an enabler, or none.
func ServiceOf(enabler string) Services {
	if name, ok := strings.CutPrefix(enabler, EnablerPrefix); ok {
		return servicesByEnabler[name]
	}
	return 0
}

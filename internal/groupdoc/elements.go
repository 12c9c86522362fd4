package groupdoc

import (
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// This file is the element table (TS 24.481 §7.2.4). A new element is one row.

const (
	all   = rules.AllServices
	ptt   = rules.MCPTT
	video = rules.MCVideo
	data  = rules.MCData
)

// Setting is an element of the 3GPP namespace that may be given once.
type Setting struct {
	Name     string
	Services rules.Services
	Type     *schema.Type
}

// GroupSettings are the children of list-service.
var GroupSettings = []Setting{
	{"on-network-disabled", all, empty},
	{"on-network-temporary", all, temporary},
	{"on-network-regrouped", all, regrouped},
	{"off-network-ProSe-layer-2-group-id", all, hexBinary},
	{"off-network-ProSe-relay-service-code", all, hexBinary},
	{"off-network-IP-multicast-address", all, text},
	{"off-network-PDN-type", all, text},
	{"owner", all, text},
	{"level-within-group-hierarchy", all, unsignedShort},
	{"level-within-user-hierarchy", all, unsignedShort},
	{"preconfigured-group-use-only", all, boolean},
	{"permitted-geographic-area", all, area},
	{"mandatory-geographic-area", all, area},

	{"on-network-group-priority", ptt, priority},
	{"off-network-ProSe-signalling-PPPP", ptt, pppp},
	{"off-network-ProSe-emergency-call-signalling-PPPP", ptt, pppp},
	{"off-network-ProSe-imminent-peril-call-signalling-PPPP", ptt, pppp},
	{"off-network-ProSe-media-PPPP", ptt, pppp},
	{"off-network-ProSe-emergency-call-media-PPPP", ptt, pppp},
	{"off-network-ProSe-imminent-peril-call-media-PPPP", ptt, pppp},
	{"off-network-ProSe-signalling-PQI", ptt, pqi},
	{"off-network-ProSe-emergency-call-signalling-PQI", ptt, pqi},
	{"off-network-ProSe-imminent-peril-call-signalling-PQI", ptt, pqi},
	{"off-network-ProSe-media-PQI", ptt, pqi},
	{"off-network-ProSe-emergency-call-media-PQI", ptt, pqi},
	{"off-network-ProSe-imminent-peril-call-media-PQI", ptt, pqi},
	{"on-network-max-participant-count", ptt, nonNegativeInteger},
	{"on-network-invite-members", ptt, boolean},
	{"protect-media", ptt, boolean},
	{"protect-floor-control-signalling", ptt, boolean},
	{"off-network-queue-usage", ptt, boolean},
	{"mcptt-on-network-audio-cut-in", ptt, boolean},
	{"multi-talker-control", ptt, boolean},
	{"preferred-voice-encodings", ptt, encodings},
	{"on-network-in-progress-emergency-state-cancellation-timeout", ptt, duration},
	{"on-network-in-progress-imminent-peril-state-cancellation-timeout", ptt, duration},
	{"on-network-hang-timer", ptt, duration},
	{"on-network-maximum-duration", ptt, duration},
	{"off-network-in-progress-emergency-state-cancellation-timeout", ptt, duration},
	{"off-network-in-progress-imminent-peril-state-cancellation-timeout", ptt, duration},
	{"off-network-hang-timer", ptt, duration},
	{"off-network-maximum-duration", ptt, duration},
	{"on-network-timeout-for-acknowledgement-of-required-members", ptt, duration},
	{"on-network-minimum-number-to-start", ptt, unsignedShort},
	{"on-network-action-upon-expiration-of-timeout-for-acknowledgement-of-required-members", ptt, text},
	{"audio-mixing-entity", ptt, text},
	{"require-multicast-floor-control-signalling", ptt, empty},
	{"max-number-simultaneous-talkers", ptt, positiveInteger},
	{"on-network-minimum-number-of-affiliated-members", ptt, positiveInteger},
	{"forbidden-deaffiliation-FAs", ptt, uriEntries},
	{"forbidden-deaffiliation-if-last-FAs", ptt, uriEntries},

	{"mcvideo-on-network-invite-members", video, boolean},
	{"mcvideo-protect-media", video, boolean},
	{"mcvideo-protect-transmission-control", video, boolean},
	{"mcvideo-urgent-real-time-video-mode", video, boolean},
	{"mcvideo-non-urgent-real-time-video-mode", video, boolean},
	{"mcvideo-non-real-time-video-mode", video, boolean},
	{"mcvideo-on-network-maximum-duration", video, duration},
	{"mcvideo-off-network-in-progress-emergency-state-cancellation-timeout", video, duration},
	{"mcvideo-off-network-in-progress-imminent-peril-state-cancellation-timeout", video, duration},
	{"mcvideo-off-network-maximum-duration", video, duration},
	{"on-network-reception-hang-timer", video, duration},
	{"mcvideo-preferred-audio-encodings", video, encodings},
	{"mcvideo-preferred-video-encodings", video, encodings},
	{"mcvideo-preferred-video-resolutions", video, text},
	{"mcvideo-preferred-video-frame-rate", video, text},
	{"mcvideo-active-real-time-video-mode", video, text},
	{"mcvideo-off-network-arbitration-approach", video, text},
	{"mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members", video, nonNegativeInteger},
	{"mcvideo-off-network-maximum-simultaneous-transmissions", video, nonNegativeInteger},
	{"mcvideo-on-network-minimum-number-to-start", video, unsignedShort},
	{"mcvideo-on-network-group-priority", video, priority},
	{"mcvideo-off-network-ProSe-signalling-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-emergency-call-signalling-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-imminent-peril-call-signalling-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-media-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-emergency-call-media-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-imminent-peril-call-media-PPPP", video, pppp},
	{"mcvideo-off-network-ProSe-signalling-PQI", video, pqi},
	{"mcvideo-off-network-ProSe-emergency-call-signalling-PQI", video, pqi},
	{"mcvideo-off-network-ProSe-imminent-peril-call-signalling-PQI", video, pqi},
	{"mcvideo-off-network-ProSe-media-PQI", video, pqi},
	{"mcvideo-off-network-ProSe-emergency-call-media-PQI", video, pqi},
	{"mcvideo-off-network-ProSe-imminent-peril-call-media-PQI", video, pqi},

	{"mcdata-protect-media", data, boolean},
	{"mcdata-protect-transmission-control", data, boolean},
	{"mcdata-allow-short-data-service", data, boolean},
	{"mcdata-allow-file-distribution", data, boolean},
	{"mcdata-allow-conversation-management", data, boolean},
	{"mcdata-allow-tx-control", data, boolean},
	{"mcdata-allow-rx-control", data, boolean},
	{"mcdata-allow-enhanced-status", data, boolean},
	{"mcdata-enhanced-status-operational-values", data, statuses},
	{"mcdata-on-network-max-data-size-for-SDS", data, unsignedInt},
	{"mcdata-on-network-max-data-size-for-FD", data, unsignedInt},
	{"mcdata-on-network-max-data-size-auto-recv", data, unsignedInt},
	{"mcdata-on-network-group-priority", data, priority},
	{"mcdata-off-network-ProSe-signalling-PPPP", data, pppp},
	{"mcdata-off-network-ProSe-media-PPPP", data, pppp},
	{"mcdata-off-network-ProSe-signalling-PQI", data, pqi},
	{"mcdata-off-network-ProSe-media-PQI", data, pqi},
	{"mcdata-default-charset", data, positiveInteger},
}

// MemberSettings are the children of an entry.
var MemberSettings = []Setting{
	{"user-priority", all, priority},
	{"user-reception-priority", all, priority},
	{"participant-type", all, text},
	{"on-network-required", ptt, empty},
	{"on-network-recvonly", ptt, empty},
	{"multi-talker-allowed", ptt, empty},
	{"on-network-affiliation-to-group-required", ptt, empty},
	{"mcvideo-on-network-required", video, empty},
	{"mcvideo-mcvideo-id", video, serviceID},
	{"mcdata-max-data-in-single-request", data, unsignedInt},
	{"mcdata-max-time-in-single-request", data, duration},
	{"mcdata-mcdata-id", data, serviceID},
}

// extensionSettings are the children of anyExt.
var extensionSettings = []Setting{
	{"audio-mixing-performed-in-the-network", ptt, boolean},
}

// mediaSettings are the children of oxe:group-media.
var mediaSettings = []Setting{
	{"mcptt-speech", ptt, extension},
	{"mcvideo-video-media", video, extension},
}

// actionRows are the children of cp:actions, all booleans. The warnings are
// those of TS 24.379, and for data of TS 24.282.
var actionRows = []struct {
	namespace schema.Namespace
	name      string
	services  rules.Services
	class     rules.Class
	warning   int
}{
	{ls, "allow-initiate-conference", all, rules.Traffic, 119},
	{ls, "join-handling", all, rules.Traffic, 121},
	{ls, "allow-conference-state", all, rules.Other, 138},
	{ls, "allow-invite-users-dynamically", all, rules.Other, 0},
	{ls, "allow-anonymity", all, rules.Other, 0},
	{ls, "is-key-participant", all, rules.Other, 0},
	{gi, "on-network-allow-getting-member-list", all, rules.Other, 0},
	{gi, "allow-MCPTT-emergency-call", ptt, rules.Traffic, 0},
	{gi, "allow-imminent-peril-call", ptt, rules.Traffic, 0},
	{gi, "allow-MCPTT-emergency-alert", ptt, rules.Alert, 0},
	{gi, "on-network-allow-getting-affiliation-list", ptt, rules.Other, 0},
	{gi, "on-network-allow-conference-state", ptt, rules.Other, 138},
	{gi, "mcvideo-allow-emergency-call", video, rules.Traffic, 0},
	{gi, "mcvideo-allow-emergency-alert", video, rules.Alert, 0},
	{gi, "mcvideo-allow-imminent-peril-call", video, rules.Traffic, 0},
	{gi, "mcvideo-on-network-allow-conference-state", video, rules.Other, 138},
	{gi, "mcvideo-on-network-allow-getting-affiliation-list", video, rules.Other, 0},
	{gi, "mcdata-allow-transmit-data-in-this-group", data, rules.Traffic, 201},
	{gi, "mcdata-on-network-allow-getting-affiliation-list", data, rules.Other, 0},
	{gi, "mcdata-allow-emergency-alert", data, rules.Alert, 0},
}

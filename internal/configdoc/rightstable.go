package configdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// profileSchemas is a set of the schemas of profiles.
type profileSchemas uint8

const (
	inPTT13 profileSchemas = 1 << iota
	// inPTT19 is what Release 19 adds to MCPTT's.
	inPTT19
	inVideo
	inData
)

// rights are the boolean actions that a profile's rules may give, by the schemas that declare them.
var rights = []struct {
	in    profileSchemas
	names []string
}{
	{inPTT13 | inVideo | inData, []string{
		"allow-presence-status", "allow-request-presence", "allow-enable-disable-user", "allow-enable-disable-UE",
		"allow-emergency-group-call", "allow-emergency-private-call", "allow-cancel-private-emergency-call",
		"allow-imminent-peril-call", "allow-cancel-imminent-peril", "allow-activate-emergency-alert",
		"allow-cancel-emergency-alert", "allow-request-affiliated-groups", "allow-request-to-affiliate-other-users",
		"allow-recommend-to-affiliate-other-users", "allow-regroup", "allow-create-group-broadcast-group",
		"allow-create-user-broadcast-group",
	}},
	{inPTT13 | inVideo, []string{
		"allow-query-availability-for-private-calls", "allow-private-call", "allow-manual-commencement",
		"allow-automatic-commencement", "allow-force-auto-answer", "allow-failure-restriction",
		"allow-cancel-group-emergency", "allow-offnetwork", "allow-imminent-peril-change",
		"allow-private-call-media-protection", "allow-private-call-to-any-user", "allow-private-call-participation",
		"allow-manual-off-network-switch", "allow-off-network-group-call-change-to-emergency", "allow-revoke-transmit",
	}},
	{inPTT13 | inData, []string{
		"allow-create-delete-user-alias",
	}},
	{inPTT13, []string{
		"allow-private-call-floor-control-protection", "allow-override-of-transmission",
		"allow-listen-both-overriding-and-overridden", "allow-transmit-during-override",
		"allow-request-private-call-call-back", "allow-cancel-private-call-call-back",
		"allow-request-remote-initiated-ambient-listening", "allow-request-locally-initiated-ambient-listening",
		"allow-request-first-to-answer-call", "allow-request-remote-init-private-call",
		"allow-request-remote-init-group-call",
	}},
	{inPTT19 | inVideo | inData, []string{
		"allow-query-functional-alias-other-user", "allow-takeover-functional-alias-other-user",
		"allow-functional-alias-binding-with-group", "allow-activate-adhoc-group-emergency-alert",
		"allow-cancel-adhoc-group-emergency-alert", "allow-to-recv-adhoc-group-emergency-alert-participants-info",
	}},
	{inPTT19, []string{
		"allow-location-info-when-talking", "allow-to-receive-non-acknowledged-users-information", "allow-call-transfer",
		"allow-call-transfer-to-any-user", "allow-call-forwarding", "allow-call-forward-manual-input",
		"allow-trigger-remote-floor-request",
	}},
	{inPTT19 | inVideo, []string{
		"allow-to-receive-private-call-from-any-user", "allow-to-setup-adhoc-group-call-using-emergency-alert-adhoc-group",
		"allow-adhoc-group-call", "allow-adhoc-group-call-participation", "allow-emergency-adhoc-group-call",
		"allow-imminent-peril-adhoc-group-call", "allow-to-recv-adhoc-group-call-participants-info",
		"allow-to-modify-adhoc-group-call-participants-info",
	}},
	{inVideo, []string{
		"allow-request-remote-initiated-ambient-viewing", "allow-request-locally-initiated-ambient-viewing",
	}},
	{inData, []string{
		"allow-transmit-data", "allow-cancel-emergency-alert-any-user", "allow-off-network-manual-switch",
		"allow-off-network", "allow-store-comms-in-msgstore", "allow-store-private-comms-in-msgstore",
		"allow-one-to-one-communication-from-any-user", "allow-to-modify-adhoc-group-data-comn-participants-info",
		"allow-to-setup-data-comn-using-emergency-alert-adhoc-group", "allow-adhoc-group-data-comn",
		"allow-adhoc-group-data-comn-participation", "allow-emergency-adhoc-group-data-comn",
		"allow-imminent-peril-adhoc-group-data-comn", "allow-to-recv-adhoc-group-data-comn-participants-info",
		"allow-store-group-comm-in-msgstore",
	}},
}

// RightsAmong returns those of some rights that a kind of profile has: first the
// ones that stand in a rule's actions, then the ones that Release 19 puts in an anyExt there.
func (k *Kind) RightsAmong(names []string) (direct, later []string) {
	own := map[Service]profileSchemas{MCPTT: inPTT13, MCVideo: inVideo, MCData: inData}[k.Service]
	for _, row := range rights {
		for _, name := range row.names {
			switch {
			case !slices.Contains(names, name):
			case row.in&own != 0:
				direct = append(direct, name)
			case row.in&inPTT19 != 0 && k.Service == MCPTT:
				later = append(later, name)
			}
		}
	}
	return direct, later
}

func (r rows) rightsIn(schemas profileSchemas) []*schema.Element {
	var elements []*schema.Element
	for _, row := range rights {
		if row.in&schemas != 0 {
			elements = append(elements, r.leaves(schema.Boolean, row.names...)...)
		}
	}
	return elements
}

package groupdoc

import (
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// The names of the usage (TS 24.481 §7.2).
const (
	AUID      = "org.openmobilealliance.groups"
	MediaType = "application/vnd.oma.poc.groups+xml"
	Namespace = rules.ListService

	// InfoNamespace holds the elements that 3GPP adds.
	InfoNamespace schema.Namespace = "urn:3gpp:ns:mcpttGroupInfo:1.0"
	// OwnNamespace holds what gms adds. The standard's schemas admit it as an extension.
	OwnNamespace schema.Namespace = "https://github.com/mcx-gms/gms/groups/1.0"
)

const (
	ls  = Namespace
	gi  = InfoNamespace
	rl  = reslist.Namespace
	cp  = rules.CommonPolicy
	oxe = rules.OMAExtensions
)

// Prefixes are those that TS 24.481 writes.
var Prefixes = map[string]string{
	"rl":      string(rl),
	"cp":      string(cp),
	"ocp":     string(rules.OMACommonPolicy),
	"oxe":     string(oxe),
	"mcpttgi": string(gi),
	"gmop":    string(gmop),
	"gms":     string(OwnNamespace),
}

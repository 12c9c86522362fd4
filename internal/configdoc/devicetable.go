package configdoc

import (
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// deviceRoot gives a device document's root its attributes.
func (r rows) deviceRoot(name string, t *schema.Type) *schema.Element {
	return r.Element(name, open(t,
		schema.Required("domain", anyURI), schema.Allowed("XUI-URI", anyURI), schema.Allowed("Instance-ID-URN", anyURI)))
}

func (r rows) deviceName() *schema.Element {
	return r.Element("name", with(schema.Simple(schema.String), lang, index))
}

func (r rows) deviceID(service Service) *schema.Element {
	serial := open(schema.Simple(digits(6)), index)
	serials := open(r.extensible(schema.One(r.Element("Low-SNR", serial)), schema.One(r.Element("High-SNR", serial))), index)
	imeis := open(r.extensible(
		schema.One(r.Element("TAC", open(schema.Simple(digits(8)), index))),
		schema.Many(r.Element("SNR", serial), r.Element("SNR-range", serials)),
	), index)
	return r.Element(service.Lower()+"-UE-id", open(r.mixture(r.leaf("Instance-ID-URN", anyURI), r.Element("IMEI-range", imeis)), index))
}

// pttUETable has the ranges of TS 24.383 §4.2, and that of a priority from TS 36.579-1 table 5.5.8.2-1.
func pttUETable(ns schema.Namespace) table {
	r := rows{ns}
	count := schema.PositiveInteger.Within(schema.Range(1, 255))
	priority := r.Element("MCPTT-Group-Priority", open(schema.Sequence(
		r.one("MCPTT-Group-ID", anyURI),
		r.one("group-priority-hierarchy", upTo(schema.NonNegativeInteger, 7)),
	), index))
	relayed := r.Element("Relayed-MCPTT-Group", open(r.extensible(
		r.one("MCPTT-Group-ID", anyURI),
		r.one("Relay-Service-Code", schema.String),
	), index))
	return table{root: r.deviceRoot("mcptt-UE-configuration", r.extensible(
		schema.Many(r.deviceID(MCPTT), r.deviceName()),
		schema.One(r.Element("common", open(r.extensible(
			schema.One(r.Element("private-call", schema.Sequence(r.one("Max-Simul-Call-N10", count)))),
			schema.One(r.Element("MCPTT-Group-Call", schema.Sequence(
				r.one("Max-Simul-Call-N4", count),
				r.one("Max-Simul-Trans-N5", count),
				schema.One(r.Element("Prioritized-MCPTT-Group", schema.Sequence(schema.Some(priority)))),
			))),
		), index))),
		schema.One(r.Element("on-network", open(r.extensible(
			r.one("IPv6Preferred", schema.Boolean),
			r.one("Relay-Service", schema.Boolean),
			schema.Many(relayed),
		), index))),
	))}
}

func videoUETable(ns schema.Namespace) table {
	r := rows{ns}
	// The schema writes MCVIDEO where the prose writes MCVideo.
	named := func(name string, t *schema.Type) *schema.Element {
		return r.spelled(r.Element(name, t), strings.Replace(name, "MCVIDEO", "MCVideo", 1))
	}
	group := schema.One(named("MCVIDEO-Group-ID", schema.Simple(anyURI)))
	priority := named("MCVIDEO-Group-Priority", schema.Sequence(group, r.one("group-priority-hierarchy", schema.NonNegativeInteger)))
	relayed := omitted(schema.One(named("Relayed-MCVIDEO-Group", r.extensible(group, r.one("Relay-Service-Code", schema.String)))))
	relayed.Excess = "the schema allows one"
	return table{root: r.deviceRoot("mcvideo-UE-configuration", schema.Sequence(
		schema.Many(r.deviceID(MCVideo), r.deviceName(), r.anyExt()).Or(r.Others()),
		schema.One(r.Element("common", open(r.extensible(
			schema.One(named("MCVIDEO-Private-Call", schema.Sequence(r.one("Max-Simul-Call-Nc10", schema.PositiveInteger)))),
			schema.One(named("MCVIDEO-Group-Call", schema.Sequence(
				r.one("Max-Simul-Call-Nc4", schema.PositiveInteger),
				r.one("Max-Simul-Trans-Nc5", schema.PositiveInteger),
				schema.One(named("Prioritized-MCVIDEO-Group", schema.Sequence(schema.Some(priority)))),
			))),
		), index))),
		schema.One(r.Element("on-network", open(r.extensible(
			r.one("IPv6Preferred", schema.Boolean),
			r.one("Relay-Service", schema.Boolean),
			relayed,
		), index))),
		omitted(schema.One(r.anyExt())),
		schema.Many().Or(r.Others()),
	))}
}

// dataUETable admits any content, because no schema of this document is to hand.
func dataUETable(ns schema.Namespace) table {
	return table{root: rows{ns}.deviceRoot("mcdata-UE-configuration", schema.Sequence(schema.Many().Or(schema.Any())))}
}

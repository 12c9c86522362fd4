package configdoc

import "github.com/mcx-gms/gms/internal/xml/schema"

// section is an element of the service configuration, all of which are open and extensible.
func (r rows) section(name string, slots ...schema.Slot) *schema.Element {
	return r.Element(name, open(r.extensible(slots...)))
}

// serviceRoot has the ranges of TS 24.483 §7.2, which covers common and off-network only.
func serviceRoot() *schema.Element {
	r := rows{sc}
	octet := upTo(schema.UnsignedShort, 255)
	params := r.section("service-configuration-params",
		schema.Many(r.section("common",
			r.optional("min-length-alias", octet),
			schema.Optional(r.section("broadcast-group",
				r.optional("num-levels-group-hierarchy", octet),
				r.optional("num-levels-user-hierarchy", octet),
			)),
		)),
		schema.Many(serviceOnNetwork(r)),
		schema.Many(serviceOffNetwork(r)),
	)
	with(params.Type, schema.Required("domain", anyURI))
	return r.section("service-configuration-info", schema.Optional(params))
}

// callSlots start both on-network and off-network.
func callSlots(r rows, limit, warning *schema.Value) []schema.Slot {
	return []schema.Slot{
		schema.Optional(r.section("emergency-call", r.optional("private-cancel-timeout", limit), r.optional("group-time-limit", limit))),
		schema.Optional(r.section("private-call",
			r.optional("hang-time", limit),
			r.optional("max-duration-with-floor-control", limit),
			r.optional("max-duration-without-floor-control", schema.Duration),
		)),
		r.optional("num-levels-priority-hierarchy", schema.Range(4, 256)),
		schema.Optional(r.section("transmit-time", r.optional("time-limit", limit), r.optional("time-warning", warning))),
		r.optional("hang-time-warning", warning),
	}
}

func serviceOnNetwork(r rows) *schema.Element {
	duration, short := schema.Duration, schema.UnsignedShort
	protection := &schema.Value{Want: schema.Boolean.Want, Valid: schema.Boolean.Valid, Default: "true"}
	priority := open(r.extensible(r.one("resource-priority-namespace", schema.String), r.one("resource-priority-priority", schema.String)))
	return r.section("on-network", append(callSlots(r, duration, duration),
		schema.Optional(r.section("floor-control-queue", r.optional("depth", short), r.optional("max-user-request-time", duration))),
		schema.One(r.section("fc-timers-counters",
			r.one("T1-end-of-rtp-media", duration),
			r.one("T3-stop-talking-grace", duration),
			r.one("T7-floor-idle", duration),
			r.one("T8-floor-revoke", duration),
			r.one("T11-end-of-RTP-dual", duration),
			r.one("T12-stop-talking-dual", duration),
			r.one("T15-conversation", duration),
			r.one("T16-map-group-to-bearer", duration),
			r.one("T17-unmap-group-to-bearer", duration),
			r.one("T20-floor-granted", duration),
			r.one("T55-connect", duration),
			r.one("T56-disconnect", duration),
			r.one("C7-floor-idle", short),
			r.one("C17-unmap-group-to-bearer", short),
			r.one("C20-floor-granted", short),
			r.one("C55-connect", short),
			r.one("C56-disconnect", short),
		)),
		schema.Optional(r.section("signalling-protection",
			r.optional("confidentiality-protection", protection),
			r.optional("integrity-protection", protection),
		)),
		schema.Optional(r.section("protection-between-mcptt-servers",
			r.optional("allow-signalling-protection", protection),
			r.optional("allow-floor-control-protection", protection),
		)),
		schema.One(r.Element("emergency-resource-priority", priority)),
		schema.One(r.Element("imminent-peril-resource-priority", priority)),
		schema.One(r.Element("normal-resource-priority", priority)),
	)...)
}

func serviceOffNetwork(r rows) *schema.Element {
	priority := schema.UnsignedShort.Within(schema.Range(1, 8))
	return r.section("off-network", append(callSlots(r, secondsUpTo(65535), secondsUpTo(255)),
		schema.Optional(r.section("default-prose-per-packet-priority",
			r.optional("mcptt-private-call-signalling", priority),
			r.optional("mcptt-private-call-media", priority),
			r.optional("mcptt-emergency-private-call-signalling", priority),
			r.optional("mcptt-emergency-private-call-media", priority),
		)),
		r.optional("allow-log-metadata", schema.Boolean),
	)...)
}

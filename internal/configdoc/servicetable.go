package configdoc

import (
	"slices"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// pttServiceTable has the ranges of TS 24.483 §7.2, which covers common and off-network only.
func pttServiceTable(ns schema.Namespace) table {
	r := rows{ns}
	return table{
		root: r.serviceRoot(r.callCommon(upTo(schema.UnsignedShort, 255)), pttOnNetwork(r), pttOffNetwork(r)),
		globals: tolerated(slices.Concat(
			r.serviceExtensions(MCPTT),
			r.leaves(schema.PositiveInteger, aliasPriority, "max-immediate-forwardings", "adhoc-multi-talker-max-talkers"),
			[]*schema.Element{
				r.leaf("adhoc-multi-talker-control", schema.Boolean),
				r.adHocGroup("call"),
				r.section("R18-fc-timers-counters", oneOfEach(
					r.leaves(schema.Duration, "T25-mbs-conversation", "T26-map-group-to-session-stream", "T27-unmap-group-from-session-stream"),
					r.leaves(schema.UnsignedShort, "C27-unmap-group-from-session-stream"),
				)...),
			},
		)...),
	}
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
		r.optional("num-levels-priority-hierarchy", priorityLevels),
		schema.Optional(r.section("transmit-time", r.optional("time-limit", limit), r.optional("time-warning", warning))),
		r.optional("hang-time-warning", warning),
	}
}

func pttOnNetwork(r rows) *schema.Element {
	duration, short := schema.Duration, schema.UnsignedShort
	floorControl := []schema.Slot{
		schema.Optional(r.section("floor-control-queue", r.optional("depth", short), r.optional("max-user-request-time", duration))),
		schema.One(r.section("fc-timers-counters", oneOfEach(
			r.leaves(duration, "T1-end-of-rtp-media", "T3-stop-talking-grace", "T7-floor-idle", "T8-floor-revoke",
				"T11-end-of-RTP-dual", "T12-stop-talking-dual", "T15-conversation", "T16-map-group-to-bearer",
				"T17-unmap-group-to-bearer", "T20-floor-granted", "T55-connect", "T56-disconnect"),
			r.leaves(short, "C7-floor-idle", "C17-unmap-group-to-bearer", "C20-floor-granted", "C55-connect", "C56-disconnect"),
		)...)),
	}
	return r.section("on-network", slices.Concat(
		callSlots(r, duration, duration),
		floorControl,
		r.protection(MCPTT, "allow-floor-control-protection"),
		oneOfEach(r.resourcePriorities()),
	)...)
}

func pttOffNetwork(r rows) *schema.Element {
	calls := []string{"mcptt-private-call", "mcptt-emergency-private-call"}
	return r.section("off-network", append(callSlots(r, secondsUpTo(65535), secondsUpTo(255)),
		r.perCall("default-prose-per-packet-priority", schema.UnsignedShort.Within(schema.Range(1, 8)), calls...),
		r.optional("allow-log-metadata", schema.Boolean),
		r.perCall("default-pqi", schema.UnsignedShort, calls...),
	)...)
}

func videoServiceTable(ns schema.Namespace) table {
	r := rows{ns}
	duration, octet, short := schema.Duration, schema.UnsignedByte, schema.UnsignedShort
	calls := []string{"mcvideo-private-call", "mcvideo-emergency-private-call"}
	priority := r.leaf(aliasPriority, schema.PositiveInteger)
	return table{
		root: r.serviceRoot(
			r.callCommon(short),
			r.section("on-network", append(r.protection(MCVideo, "allow-transmission-control-protection"), oneOfEach(r.resourcePriorities())...)...),
			r.section("off-network",
				r.perCall("default-prose-per-packet-priority", short, calls...),
				schema.Optional(r.section("private-call", r.optional("mcvideo-max-duration", duration))),
				r.optional("num-levels-priority-hierarchy", priorityLevels),
				r.perCall("default-pqi", short, calls...),
			),
		),
		globals: append(r.serviceExtensions(MCVideo, misplaced("the schema has it in anyExt", priority)),
			priority,
			r.adHocGroup("call"),
			r.section("tc-timers-counters-R14", oneOfEach(
				r.leaves(octet, "T100-transmission-request", "T101-transmission-end-request", "T102-queue-position-request",
					"T103-receive-media-request", "T104-receive-media-release"),
				[]*schema.Element{r.spelled(r.leaf("private-call-hang-timer", duration), "private-call-hang-time")},
				r.leaves(duration, "T2-transmission-idle", "T3-transmission-revoke", "T4-transmission-granted", "reception-hang-time",
					"T6-reception-granted", "T11-stream-reception-idle"),
				r.leaves(octet, "C2-transmission-idle", "C4-transmission-granted", "C6-reception-granted"),
				[]*schema.Element{r.spelled(r.leaf("C7-reception-accpeted", octet), "C7-reception-accepted")},
				r.leaves(octet, "C11-media-receivers"),
			)...),
			r.section("tc-timers-counters-R15", oneOfEach(
				r.leaves(duration, "T300-transmission", "T301-map-group-to-bearer", "T303-unmap-group-to-bearer"))...),
			r.section("tc-timers-counters-R18", oneOfEach(
				r.leaves(duration, "T310-transmission", "T311-map-group-to-session-stream", "T312-unmap-group-from-session-stream"))...),
		),
	}
}

func dataServiceTable(ns schema.Namespace) table {
	r := rows{ns}
	const call = "mcdata-one-to-one-call"
	size := schema.UnsignedInt
	usual, longest := r.leaf("default-file-availability", size), r.leaf("max-file-availability", size)
	sizes := r.section("tx-and-rx-control",
		r.optional("max-data-size-sds-bytes", size),
		r.optional("max-payload-size-sds-cplane-bytes", size),
		r.optional("max-data-size-fd-bytes", size),
		r.optional("max-data-size-auto-recv-bytes", size),
		misplaced("the schema has it in file-availability", usual, longest),
	)
	return table{
		root: r.serviceRoot(
			r.section("common", schema.Optional(r.section("tx-and-rx-control",
				r.optional("time-temp-data-waiting", schema.Duration), r.optional("time-periodic-announcement", schema.Duration)))),
			r.section("on-network", slices.Concat(
				[]schema.Slot{schema.Optional(sizes)},
				r.protection(MCData),
				[]schema.Slot{omitted(schema.One(r.section("file-availability", schema.One(usual), schema.Optional(longest))))},
			)...),
			r.section("off-network",
				r.perCall("default-prose-per-packet-priority", schema.UnsignedShort, call),
				r.perCall("default-pqi", schema.UnsignedShort, call),
			),
		),
		globals: slices.Concat(
			r.serviceExtensions(MCData, r.one(aliasPriority, schema.PositiveInteger)),
			r.resourcePriorities(),
			[]*schema.Element{r.adHocGroup("data-comn"), r.Element("notificationserver-hostname-list", open(r.mixture(r.leaf("ns-entry", anyURI))))},
		),
	}
}

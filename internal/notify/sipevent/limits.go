package sipevent

import "time"

const (
	maxUnfragmented = 1300  // a larger request goes by TCP (RFC 3261 §18.1.1)
	maxDatagram     = 65507 // the most that UDP carries over IPv4
	maxHead         = 32 << 10
	maxBody         = 512 << 10
	smallBody       = 16 << 10 // exempt from limits.bodyBytes, so large bodies cannot starve it
	maxDialogBytes  = 4 << 10
	maxRoutes       = 16
	maxWarning      = 256
	socketBuffer    = 16 << 20 // the kernel may grant less
)

// limits holds the timers and bounds that tests shrink.
type limits struct {
	t1, t2      time.Duration // first and longest gap between retransmissions
	transaction time.Duration // timers F and J of RFC 3261
	dial        time.Duration // for a peer that asked for TCP or TLS
	probe       time.Duration // for a UDP peer, which may not speak TCP at all
	hopMemory   time.Duration // how long a failed probe or a local address is believed
	read        time.Duration // for a TLS handshake, or a message once it has begun
	write       time.Duration // for each part of a message
	idle        time.Duration // for an accepted connection
	dialedIdle  time.Duration

	healthCheck    time.Duration // for one call of Config.Ready
	healthMemory   time.Duration // how long its result is believed
	waitingOptions int32

	handlers           int
	connectionHandlers int32
	connections        int
	transactions       int
	hops               int
	bodyBytes          int64 // of large bodies being read or handled
}

func defaultLimits() limits {
	return limits{
		t1:          500 * time.Millisecond,
		t2:          4 * time.Second,
		transaction: 32 * time.Second,
		dial:        5 * time.Second,
		probe:       2 * time.Second,
		hopMemory:   time.Minute,
		read:        30 * time.Second,
		write:       10 * time.Second,
		idle:        2 * time.Hour,
		dialedIdle:  5 * time.Minute,

		healthCheck:    3 * time.Second,
		healthMemory:   100 * time.Millisecond,
		waitingOptions: 256,

		handlers:           2048,
		connectionHandlers: 512,
		connections:        16384,
		transactions:       65536,
		hops:               32768,
		bodyBytes:          64 << 20,
	}
}

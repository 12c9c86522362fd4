// Package sipevent is the notifier's side of RFC 6665 on the wire: listeners,
// transactions, dialogs and routing. It knows no documents, tokens or store,
// and keeps nothing per dialog: a [Dialog] is a value that the caller holds.
//
// sipgo parses messages and URIs. The transport and transaction layers are this
// package's own, because sipgo's take their datagram sizes and timers from
// package variables, do not move a large request from UDP to TCP, and log what
// they cannot parse, which may hold a token. Header values stay as text: a
// response must echo them, and sipgo's typed headers lose quoted parameters.
package sipevent

// Package xcap is RFC 4825: addresses, node selectors, edits, conditions and
// the HTTP handler. It knows no application usage and no storage; a Backend has both.
package xcap

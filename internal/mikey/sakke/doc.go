// Package sakke encrypts a 16-byte secret to an identifier with SAKKE (RFC 6508), under parameter set 1 of RFC 6509.
// It does no I/O, and knows nothing of MIKEY or of how identifiers are made.
//
// A server encapsulates once for each member of a group, so that path is the tuned one. R = [rb]P + [r]Z and g^r have
// fixed bases, so each is a sum of entries from a table made once, with no doublings, and one inversion serves both.
//
// No secret decides a branch or a memory address, except for the verdict on whether an input is valid. The arithmetic
// is that of filippo.io/bigmod, but for inversion. The code has had no outside review.
//
//	sender.go   Encapsulate, Decapsulate and CheckReceiverKey
//	master.go   the key management server's side
//	params.go   the constants
//	field.go    arithmetic modulo p
//	scalar.go   integers modulo q, and the hash onto them
//	point.go    points as the RFC writes them
//	edwards.go  the same group on an Edwards curve, where adding is cheaper
//	torus.go    the group that g belongs to
//	window.go   signed digits, and reading a table in constant time
//	tables.go   the tables of multiples and of powers
//	pairing.go  the Tate-Lichtenbaum pairing
package sakke

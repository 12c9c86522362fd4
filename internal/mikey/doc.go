// Package mikey writes and reads the MIKEY-SAKKE message that carries a group
// master key (GMK) to one user (TS 33.180 annex E, RFC 6509). It does no I/O,
// and knows nothing of groups' members, storage or SIP. Bare clause numbers
// are those of TS 33.180.
//
//	identity.go    a key management server's (KMS's) certificate, key periods and the UID
//	key.go         the group key, and what is derived from it
//	parameters.go  the encrypted key parameters
//	message.go     writing and signing the I_MESSAGE
//	parse.go       reading an I_MESSAGE, ours or another server's
//	open.go        the recipient's side
//	wire.go        lengths, timestamps and a reader that stays in bounds
package mikey

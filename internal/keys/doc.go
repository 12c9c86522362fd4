// Package keys gives each protected group a key, replaces it when someone leaves, and wraps it for one member.
// No write waits for it: whether a key is still current is worked out from the log when a member asks.
//
//	service.go, operations.go  what it works with; listing and rotating
//	secret.go                  the secret in the data directory, from which every key is derived
//	current.go, leavers.go     the current key, and what makes it stale
//	delivery.go, document.go   a member's message, and the key document that carries it
//	reserve.go                 keeping keys in memory for an outage
//	kms/                       the key management server, as a client and embedded
package keys

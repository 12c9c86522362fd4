// Package kms gives gms its signing keys and the certificate of a key management
// server (KMS), as TS 33.180 annex D says. It knows nothing of groups or storage.
//
// A Client fetches them from another server: client.go keeps them, fetch.go asks, and
// answer.go and keyset.go read and check the answers. An Embedded is a small KMS itself:
// embedded.go keeps its keys, domain.go derives them, and handler.go serves them.
// wire.go has the XML of both.
package kms

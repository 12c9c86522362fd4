// Package eccsi makes and verifies the identity-based signatures of RFC 6507,
// on P-256 with SHA-256. It knows nothing of MIKEY or of how an identifier is
// formed, and does no I/O. Arithmetic on secrets is in constant time.
//
// The names are the RFC's: a key management server (KMS) keeps the secret KSAK
// and publishes KPAK. It gives each signer a secret signing key (SSK) and a
// public validation token (PVT).
package eccsi

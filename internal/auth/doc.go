// Package auth finds a request's identity and roles, from a bearer token or from a trusted proxy's header.
// It knows nothing of documents.
package auth

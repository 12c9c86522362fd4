// Package uri says when two SIP or tel URIs name the same user or group. It
// knows nothing of documents.
package uri

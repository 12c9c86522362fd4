// Package xmlpatch writes the RFC 5261 operations that turn one document into
// another. It knows no schema, and nothing of who receives them.
package xmlpatch

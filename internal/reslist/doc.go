// Package reslist is RFC 4826: the table of a resource-lists document, its
// uniqueness constraints, and who is in each list. It knows no HTTP and no SQL,
// and follows no reference.
package reslist

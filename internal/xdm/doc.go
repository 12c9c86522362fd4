// Package xdm is the one way to read or change a document, for every front: it
// authorizes, edits, validates, commits and caches. It knows no HTTP and no SIP.
package xdm

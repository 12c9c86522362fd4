// Package lint finds the problems in a document's file, and rewrites non-standard
// XML in standard form. It also checks user profiles against the groups, and whether
// a server has all that a radio needs to start. It must not know HTTP, SQL or the file system.
package lint

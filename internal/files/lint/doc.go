// Package lint finds the problems in a document's file, and rewrites non-standard
// XML in standard form. It also checks user profiles against the groups that they name. It must
// not know HTTP, SQL or the file system.
package lint

// Package lint finds the problems in a document's file, and rewrites its spellings
// in the field. It also holds user profiles against the groups that they name. It must
// not know HTTP, SQL or the file system.
package lint

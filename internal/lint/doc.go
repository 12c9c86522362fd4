// Package lint finds the problems in a document's file, and rewrites its spellings
// in the field. It must not know HTTP, SQL or the file system.
package lint

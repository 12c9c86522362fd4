// Package store keeps documents, memberships and the change log, in PostgreSQL
// or SQLite. To it a document is bytes: it knows no XML.
package store

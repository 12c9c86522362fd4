// Package schema validates a document against a table of elements and types,
// and reads the non-standard forms that the table lists as their standard ones. It does
// not know which tables exist.
package schema

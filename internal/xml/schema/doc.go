// Package schema validates a document against a table of elements and types,
// and reads it with the meaning that the table gives to its spellings. It does
// not know which tables exist.
package schema

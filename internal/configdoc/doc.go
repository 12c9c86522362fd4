// Package configdoc is TS 24.484: the tables of the four MCPTT configuration
// documents, their constraints, and what the server reads from them. It must
// not know HTTP or SQL.
package configdoc

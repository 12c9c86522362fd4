// Package roster reads and writes tables of groups and their members, as spreadsheets
// and people keep them. It knows no server and no folder.
//
// Read turns a file into rows, with IDs as they were typed:
//
//	titles.go, header.go  find the header, and what each title means
//	columns.go, marks.go  give each column one role, or refuse if there are two readings
//	shape.go              says how each sheet holds its memberships
//	table.go              turns each line into rows, with lists.go, ids.go and values.go
//	templates.go          finds and reads the template column
//	until.go              finds and reads the until column
//	leftout.go            judges whether what was not read could hold members
//
// Resolve then completes the IDs, given a domain and the groups that exist, and judges the ends (ends.go).
package roster

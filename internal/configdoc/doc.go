// Package configdoc is TS 24.484: the configuration documents of MCPTT, MCVideo and MCData, at Releases 13
// and 19. It has their tables, their constraints, and what the server reads from them. It must not know HTTP or SQL.
//
//	kind.go, names.go                 the ten kinds, and what their documents are called
//	*rows.go, value.go, *table.go     the schemas, as tables
//	check*.go                         what a schema cannot say
//	profile.go, startup.go, device.go what the server reads
//	addresses.go                      where an initial configuration sends a radio
//	secrets.go                        what the server withholds
package configdoc

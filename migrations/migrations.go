// Package migrations holds the SQL that builds and upgrades the store, in a
// folder for each backend. A released migration is never edited.
package migrations

import "embed"

// Files holds postgres/*.sql and sqlite/*.sql, in goose's format.
//
//go:embed postgres/*.sql sqlite/*.sql
var Files embed.FS

// Package users is people: their records, templates and suspensions, the profiles that are derived from
// those and from their groups, and the site's settings. JSON, the command line and the console only call it.
//
//	policy.go, usage.go        what other usages ask of it, and the usages of its own documents
//	person.go                  all that is known of one ID, and whose ID it is
//	profile.go, events.go      deriving a profile, and telling watchers when one changes
//	suspension.go, screen.go   suspending and resuming, and refusing whoever is suspended
//	service.go, edit.go        reading and changing one user; directory.go lists them all
//	templates.go, site.go      templates, gms init and the addresses that radios are given
package users

// Package activity is the log of the whole server, in which a request is one change, and the undoing of
// one change. JSON, the command line and the console only call it. Each usage words its own changes.
//
//	log.go                reading the log
//	earlier.go            describing what an earlier release logged
//	undo.go, conflict.go  taking a change back, and the later changes that forbid it
package activity

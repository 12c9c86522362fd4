// Package xdm is the one way to read or change a document, whatever the interface: it checks
// access, validates, and keeps history. What is particular to a kind of document is in its Usage.
// It knows no HTTP and no SIP. Of a group it knows only the ID, which is a second key to the document.
//
//	usage.go, target.go           what a usage decides, and the addresses that credentials open
//	read.go, write.go             a Reader and a Transaction, which are all that a usage is given
//	rehearse.go                   long work that holds the lock only to commit
//	history.go, compare.go        past versions, and restoring one; past.go has readers of the past
//	observe.go, folders.go        what subscribers see, and what that depends on
//	watch.go, aftermath.go        one user's events, of stored and of derived documents
//	boundaries.go, decisions.go   a watcher's events when time alone changes a view, or a decision
//	describe.go                   a change in words, for the server's log
//	capabilities.go, directory.go the two generated usages that every server has
package xdm

// Package replica is one process's fresh view of the store. It knows no XML and no identities.
//
//	cache.go, barrier.go  documents as of one position in the log, and the wait that makes a read fresh
//	census.go, listings.go  which documents there are, and which name a user
//	batch.go, commit.go   many writes in one commit, under the store's one lock
//	past.go, rewind.go    earlier versions, rebuilt from the log
//	stretch.go            the same, for a reader who goes through the log in order
//	circle.go             the documents that have named a user since a revision
//	follow.go, catalog.go the log as it grows, and indexes that follow it
//	outage.go, inventory.go  noticing that the store is unreachable, and answering without it
//	prune.go              forgetting old changes
package replica

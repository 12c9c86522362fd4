// Package replica is one process's fresh view of the store. It knows no XML and no identities.
//
//	cache.go, barrier.go  documents as of one position in the log, and the wait that makes a read fresh
//	census.go, listings.go  which documents there are, and which name a user
//	batch.go, commit.go   many writes in one commit, under the store's one lock
//	past.go               earlier versions, rebuilt from the log
//	follow.go, catalog.go the log as it grows, and indexes that follow it
//	outage.go, inventory.go  noticing that the store is unreachable, and answering without it
//	prune.go              forgetting old changes
package replica

// Package store keeps documents, memberships, the change log, and subscriptions with their
// replicas' leases, in PostgreSQL or SQLite. To it a document is bytes: it knows no XML.
package store

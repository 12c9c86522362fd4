// Package metrics tells Prometheus how a replica is doing. Every label has a
// few fixed values, so none can name a user, a group or an address.
package metrics

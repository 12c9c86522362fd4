// Package groups is the usages of groups and of their external lists, and every operation on a
// group. XCAP, JSON, the command line and the console only call it, so they cannot differ.
//
//	usage.go, access.go, lists.go  the hooks that xdm calls, and who reads and writes
//	admit.go, ids.go, doubts.go    what a write must satisfy, and what it is warned of
//	service.go, edit.go, list.go   reading, creating, changing and listing groups
//	regroup.go, gmop.go            temporary groups
//	members.go, permissions.go     who is in a group, and who may do what; matrix.go for all members
//	table.go                       all decisions in a group, now and ahead, for a call server's mirror
//	ends.go, expiry.go             ends of memberships and of temporary groups, and the write when one comes; incident.go lists them
//	users.go                       what templates, profiles and suspensions add to that
//	history.go, preview.go         what a change did, or would do; describe.go words it for the log
package groups

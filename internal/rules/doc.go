// Package rules is RFC 4745 with OMA's conditions, and the decision of who may
// do what in a group, as pure functions. It knows no HTTP and no SQL: lists
// and the time come to it as facts.
package rules

// Package refusal holds the errors that a caller may be told of, and their one
// mapping to statuses. Any other error is internal, and its text stays in the log.
package refusal

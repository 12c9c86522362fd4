// Package groupedit reads and changes a group document by meaning, in the forms
// of the JSON API, and keeps every byte that a change does not have to touch.
//
// Its functions are pure, and take documents that are valid against the schema.
// It knows no HTTP and no SQL, and leaves it to the caller to validate a result.
package groupedit

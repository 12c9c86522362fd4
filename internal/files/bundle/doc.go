// Package bundle turns files and folders into an import, and a snapshot into a
// folder. It knows no server, and leaves it to one to judge the documents.
package bundle

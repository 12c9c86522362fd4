// Package importer plans an import of documents and roster rows, and writes all of it in one transaction or nothing.
// It reads no files: the packages in internal/files turn those into documents and rows.
package importer

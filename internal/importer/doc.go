// Package importer plans an import of documents and roster rows, and writes all of it in one transaction or nothing.
package importer

// Package textfile reads an XML file, however an editor saved it, as UTF-8 text, and replaces a file whole.
// It must not know any schema.
package textfile

// Package textfile turns an XML file, however an editor saved it, into UTF-8 text.
// It must not know any schema.
package textfile

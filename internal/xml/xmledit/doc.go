// Package xmledit changes an XML document and keeps every byte that a change does
// not have to touch. A new element goes where the schema wants it, is indented like
// its neighbours, and uses the prefixes that the document has.
//
// It knows no kind of document: the caller gives sibling order and usual prefixes in a Table.
package xmledit

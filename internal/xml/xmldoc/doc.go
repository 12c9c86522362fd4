// Package xmldoc holds an XML document as its bytes and an index of spans, so
// that an edit is a splice and every byte outside it stays as it was.
//
// It checks well-formedness (XML 1.0 and Namespaces in XML 1.0), refuses a
// DOCTYPE, and knows no schema. Documents are immutable and safe to share.
package xmldoc

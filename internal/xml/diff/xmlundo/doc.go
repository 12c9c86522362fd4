// Package xmlundo takes one change back out of a document that has changed again since.
// It compares the parts that people edit: an entry, a rule, a setting. It knows no kind of document.
package xmlundo

// Package schematest holds a table against the XML Schema that it stands for,
// with xmllint as the judge. It is for tests alone.
package schematest

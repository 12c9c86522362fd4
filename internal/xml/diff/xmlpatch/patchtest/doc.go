// Package patchtest is the receiver of RFC 5261 patches, for tests. It is built
// on etree, and must share no code with xmlpatch or xmldoc.
package patchtest

// Package groupdoc is the group document of 3GPP TS 24.481: its element table,
// constraints, views and GMOP messages. It knows no HTTP and no SQL, and sees
// one document at a time.
package groupdoc

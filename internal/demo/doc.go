// Package demo holds the sample data of gms serve --demo: the six default groups
// and the configuration documents of the conformance tests (TS 36.579-1 §5.5.7 and
// §5.5.8), in schema-valid form. Names and IDs, which those tests leave open, are
// our own. It knows no store.
package demo

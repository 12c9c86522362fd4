// Package demo holds the sample data of gms serve --demo: the six default groups
// and the configuration documents of the conformance tests (TS 36.579-1 §5.5.7 and
// §5.5.8), in schema-valid form. What those tables leave open is our own: names, IDs,
// the servers' details, the on-network service configuration, and the configuration
// of MCVideo and MCData. It knows no store.
package demo

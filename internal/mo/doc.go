// Package mo turns documents into the OMA DM management objects of TS 24.483.
// One table for each object gives its tree, its description and, for the four
// configuration objects, the way back to a document. It knows no HTTP or SQL.
package mo

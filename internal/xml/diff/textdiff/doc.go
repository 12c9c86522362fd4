// Package textdiff shows people how two texts differ. It knows no schema and no HTTP.
package textdiff

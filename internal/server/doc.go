// Package server puts the fronts on one HTTP listener, beside the health
// routes, and stops it without losing a request. It knows no document.
package server

// Package starter writes the configuration documents that gms makes by itself: those that
// gms init stores for a new system, and the user profiles that it derives. It knows no store.
package starter

// Package throttle keeps one user from taking a replica for itself: it bounds the rate of requests, and the
// memory that their bodies hold. Under overload it makes anonymous requests and idle connections give way.
// It knows no document.
package throttle

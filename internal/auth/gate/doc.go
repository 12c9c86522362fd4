// Package gate bounds how much of some work runs at once, with a short queue. It knows nothing of the work.
package gate

// Package client calls a gms server, over its JSON API and XCAP. It knows
// nothing of the server's insides.
package client

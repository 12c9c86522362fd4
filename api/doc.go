// Package api holds the description of the JSON API. Like all below it, it
// knows nothing of the server's insides.
package api

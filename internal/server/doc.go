// Package server builds a gms server from a Config and runs it: it joins the store, the usages, the
// operations and the interfaces, and stops without losing a request.
//
//	config.go, run.go  what can be set, and the life of a server
//	core.go, seed.go   the documents and their operations; --demo and --load
//	interfaces.go      XCAP, JSON, the console and SIP
//	routes.go, http.go one HTTP listener for them, beside the health routes
package server

// Package bench measures the built binary beside Kamailio's XCAP server and a
// bare net/http server, on loopback. Run it with make bench.
package bench

// Package console is the web console: pages rendered on the server, which read
// and change documents through xdm as the signed-in user. It knows no SQL, and
// keeps nothing between requests that another replica would need.
package console

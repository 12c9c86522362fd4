// Package rest is the JSON API. It reads and changes documents through xdm
// alone, and knows no SQL.
package rest

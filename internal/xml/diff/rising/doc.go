// Package rising finds what two orders of the same items have in common. It knows no XML and no text.
package rising

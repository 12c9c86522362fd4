// Package configuration is the usages of TS 24.484: where each kind of configuration document
// lives, who reads it, and what answers for a device or a user that has none of its own.
package configuration

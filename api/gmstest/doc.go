// Package gmstest is a testcontainers module: it runs gms in a container for
// a test. It uses only what any user of the image has, and must not know internal/.
//
//	gms, err := gmstest.Run(ctx, "gms:dev", gmstest.WithDemo())
//	testcontainers.CleanupContainer(t, gms)
package gmstest

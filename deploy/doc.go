// Package deploy holds the files that package and run the server. Its tests use
// them as an operator would, and must not know the server's code.
package deploy

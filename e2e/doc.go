// Package e2e tests the built binary from outside, on both stores. It must not
// import the code under test: expected values come from the standards.
//
// The harness_*_test.go files start servers, send requests and write documents.
package e2e

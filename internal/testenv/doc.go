// Package testenv finds what tests need from the machine: PostgreSQL, tools
// and the references folder. What is missing skips the test and is named, or
// fails it when GMS_TEST_NO_SKIP=1. It must not know the code under test.
package testenv

// Package rising finds a longest increasing subsequence: the items that two orders have
// in the same sequence. It knows no XML and no text.
package rising

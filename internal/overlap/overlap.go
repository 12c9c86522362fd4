// Package overlap finds the bytes that two versions of a text share at either end. It knows nothing of what they hold.
package overlap

// Ends returns how many bytes two texts share at their start, and how many of the rest they share at their end.
func Ends(a, b string) (head, tail int) {
	// Whole blocks compare many times faster than single bytes.
	sizes := [...]int{1024, 32, 1}
	for _, n := range sizes {
		for len(a) >= n && len(b) >= n && a[:n] == b[:n] {
			a, b, head = a[n:], b[n:], head+n
		}
	}
	for _, n := range sizes {
		for len(a) >= n && len(b) >= n && a[len(a)-n:] == b[len(b)-n:] {
			a, b, tail = a[:len(a)-n], b[:len(b)-n], tail+n
		}
	}
	return head, tail
}

package typo

// Within reports whether so many letters added, dropped, changed or swapped turn a into b.
func Within(a, b string, slips int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= slips
	}
	if slips == 0 {
		return false
	}
	slips--
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return Within(a[1:], b, slips) || Within(a, b[1:], slips) || Within(a[1:], b[1:], slips) || swapped && Within(a[2:], b[2:], slips)
}

package store

// Splice is the difference between two versions: at Start, Inserted took the place of Removed.
type Splice struct {
	Start             int
	Removed, Inserted string
}

// Difference returns the shortest single splice that turns before into after.
func Difference(before, after string) Splice {
	// Whole blocks compare many times faster than single bytes.
	sizes := [...]int{1024, 32, 1}
	start := 0
	for _, n := range sizes {
		for len(before) >= n && len(after) >= n && before[:n] == after[:n] {
			before, after, start = before[n:], after[n:], start+n
		}
	}
	for _, n := range sizes {
		for len(before) >= n && len(after) >= n && before[len(before)-n:] == after[len(after)-n:] {
			before, after = before[:len(before)-n], after[:len(after)-n]
		}
	}
	return Splice{Start: start, Removed: before, Inserted: after}
}

// LogBytes is about what the splice's row takes in the log.
func (s Splice) LogBytes() int64 { return int64(rowBytes + len(s.Removed) + len(s.Inserted)) }

// Redo returns the version after the splice, given the one before it.
func (s Splice) Redo(text string) string {
	return text[:s.Start] + s.Inserted + text[s.Start+len(s.Removed):]
}

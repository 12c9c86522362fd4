package store

import "github.com/mcx-gms/gms/internal/overlap"

// Splice is the difference between two versions: at Start, Inserted took the place of Removed.
type Splice struct {
	Start             int
	Removed, Inserted string
}

// Difference returns the shortest single splice that turns before into after.
func Difference(before, after string) Splice {
	head, tail := overlap.Ends(before, after)
	return Splice{Start: head, Removed: before[head : len(before)-tail], Inserted: after[head : len(after)-tail]}
}

// LogBytes is about what the splice's row takes in the log.
func (s Splice) LogBytes() int64 { return int64(rowBytes + len(s.Removed) + len(s.Inserted)) }

// Redo returns the version after the splice, given the one before it.
func (s Splice) Redo(text string) string {
	return text[:s.Start] + s.Inserted + text[s.Start+len(s.Removed):]
}

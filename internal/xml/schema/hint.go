package schema

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// maxHints bounds the hints for one document: each is a search of the table.
const maxHints = 50

// hint says what was probably meant by an unknown child of parent.
func (s *Schema) hint(parent Node, written xmldoc.Name) string {
	var names []string
	for _, slot := range parent.row.Type.Content {
		for _, e := range slot.Elements {
			if e.Name.Local == written.Local {
				return fmt.Sprintf("; did you mean %s of the namespace %s?", e.Name.Local, e.Name.Space)
			}
			names = append(names, e.Name.Local)
		}
	}
	for _, r := range s.rows {
		if r.Name == written && r.parent != "" {
			return "; it belongs in " + r.parent
		}
	}
	if nearest := Nearest(written.Local, names); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Nearest returns the name that takes the fewest edits to reach from a
// misspelled one, ignoring case, or "" if no name is near.
func Nearest(written string, names []string) string {
	const longestCompared = 128
	written = strings.ToLower(written[:min(len(written), longestCompared)])
	var nearest string
	var least int
	for _, name := range names {
		lower := strings.ToLower(name)
		edits := editDistance(written, lower)
		if isNear(written, lower, edits) && (nearest == "" || edits < least) {
			nearest, least = name, edits
		}
	}
	return nearest
}

// isNear allows about one typing error for every three letters, up to three errors.
// It also allows a shortened name that keeps more than half of its letters.
func isNear(written, name string, edits int) bool {
	const mostErrors = 3
	mistyped := edits <= min((len(written)+1)/3, mostErrors)
	shortened := strings.Contains(name, written) && 2*len(written) > len(name)
	return mistyped || shortened
}

func editDistance(a, b string) int {
	distances := make([]int, len(b)+1)
	for j := range distances {
		distances[j] = j
	}
	for i := range len(a) {
		diagonal := distances[0]
		distances[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, distances[j+1] = distances[j+1], min(diagonal, distances[j]+1, distances[j+1]+1)
		}
	}
	return distances[len(b)]
}

package roster

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

// Findings are problems or warnings. Each cause is reported once, at its first place, with a count.
type Findings struct {
	all     []*finding
	byCause map[string]*finding
}

type finding struct {
	client.Problem
	count int
	// others are the next few places.
	others []string
}

// Add records a finding. Those with the same format have the same cause.
func (f *Findings) Add(source, format string, args ...any) {
	f.AddCause(format, source, format, args...)
}

// AddAlone records a finding that is counted only with those of the very same words.
func (f *Findings) AddAlone(source, format string, args ...any) {
	f.AddCause(fmt.Sprintf(format, args...), source, format, args...)
}

// AddCause records a finding, and counts it with the others of its cause.
func (f *Findings) AddCause(cause, source, format string, args ...any) {
	const placesShown = 5
	known := f.byCause[cause]
	if known == nil {
		if f.byCause == nil {
			f.byCause = map[string]*finding{}
		}
		known = &finding{Problem: client.Problem{Source: source, Message: fmt.Sprintf(format, args...)}}
		f.byCause[cause], f.all = known, append(f.all, known)
	}
	known.count++
	if source != known.Source && len(known.others) < placesShown && !slices.Contains(known.others, source) {
		known.others = append(known.others, source)
	}
}

// IsEmpty reports whether nothing was found.
func (f *Findings) IsEmpty() bool { return len(f.all) == 0 }

// List returns one problem for each cause, in the order in which they were found.
func (f *Findings) List() []client.Problem {
	var problems []client.Problem
	for _, found := range f.all {
		p := found.Problem
		switch {
		case found.count == 1:
		case len(found.others) == 0:
			p.Message += fmt.Sprintf(" (%d times)", found.count)
		case len(found.others) == found.count-1:
			p.Message += fmt.Sprintf(" (%d times: also at %s)", found.count, strings.Join(found.others, ", "))
		default:
			p.Message += fmt.Sprintf(" (%d times: also at %s and so on)", found.count, strings.Join(found.others, ", "))
		}
		problems = append(problems, p)
	}
	return problems
}

package schema

import "fmt"

// Kind is a class of problem. The most severe comes first.
type Kind int

// The kinds of problem.
const (
	// Invalid breaks the schema.
	Invalid Kind = iota
	// Constraint breaks a rule that a schema cannot express.
	Constraint
	// NotUnique repeats a value that must be unique.
	NotUnique
	// NonStandard is non-standard XML that some deployed clients send. It is a warning, or Invalid in a strict report.
	NonStandard
	// Advice is valid, but unlikely to be what was meant.
	Advice
	kinds
)

// maxProblems bounds a report, for each kind.
const maxProblems = 1000

// Problem is one finding in a document.
type Problem struct {
	Kind Kind
	// Offset is the byte of the document at which it starts.
	Offset  int
	Message string
	// Field selects the repeated value of a NotUnique problem. Alternative is a value that is not taken.
	Field, Alternative string
	// Fix is set in a Full report, on a NonStandard problem that has exactly one standard form.
	Fix *Fix
}

// Report collects the problems of one document.
type Report struct {
	// Strict makes each NonStandard an Invalid.
	Strict bool
	// Full lifts the bound on problems, and gives NonStandard problems their Fix.
	Full bool
	// Prefixes are the namespaces by the prefix that a Fix declares for them.
	Prefixes map[string]string
	Problems []Problem
	counts   [kinds]int
	// tolerating is set while a Tolerated element is validated.
	tolerating bool
}

// Add records a problem at an offset of the document.
func (r *Report) Add(kind Kind, offset int, format string, args ...any) {
	if !r.full(kind) {
		r.Record(Problem{Kind: kind, Offset: offset, Message: fmt.Sprintf(format, args...)})
	}
}

// AddTolerated records a broken constraint that only a strict report refuses.
func (r *Report) AddTolerated(offset int, format string, args ...any) {
	kind := NonStandard
	if r.Strict {
		kind = Constraint
	}
	r.Add(kind, offset, format, args...)
}

// Record records a problem.
func (r *Report) Record(p Problem) {
	if !r.full(p.Kind) {
		p.Kind = r.effective(p.Kind)
		r.counts[p.Kind]++
		r.Problems = append(r.Problems, p)
	}
}

func (r *Report) effective(kind Kind) Kind {
	switch {
	case r.Strict && kind == NonStandard:
		return Invalid
	case !r.Strict && r.tolerating:
		return max(kind, NonStandard)
	}
	return kind
}

func (r *Report) full(kind Kind) bool { return !r.Full && r.counts[r.effective(kind)] >= maxProblems }

// Has reports whether a problem of a kind was recorded.
func (r *Report) Has(kind Kind) bool { return r.counts[kind] > 0 }

// Failure returns the first of the most severe problems that refuse the document.
func (r *Report) Failure() (Problem, bool) {
	worst := Problem{Kind: NonStandard}
	for _, p := range r.Problems {
		if p.Kind < worst.Kind {
			worst = p
		}
	}
	return worst, !worst.IsWarning()
}

// IsWarning reports whether a document with this problem is accepted.
func (p Problem) IsWarning() bool { return p.Kind >= NonStandard }

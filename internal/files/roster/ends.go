package roster

import (
	"regexp"
	"slices"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/when"
)

// CheckEnds says what a server that reads the rows' ends would find of them.
func CheckEnds(rows []client.Row, now time.Time) (problems, warnings []client.Problem) {
	r := &Resolved{Rows: slices.Clone(rows)}
	r.admitEnds(true)
	r.findDisagreements(UntilRole)
	r.leaveOutLapsed(now)
	return r.Problems.List(), r.Warnings.List()
}

// particularsOfEnd are what differs between two problems of one cause: the cell's text, and its readings.
var particularsOfEnd = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|, as .*|;.*`)

// admitEnds drops the ends that do not count on this server, and refuses the others if they could not be read.
func (r *Resolved) admitEnds(byTitle bool) {
	warned := map[string]bool{}
	for i := range r.Rows {
		switch row := &r.Rows[i]; {
		case row.UntilColumn != "" && !byTitle:
			if !warned[row.UntilColumn] {
				r.Warnings.AddAlone(row.Source, "the column %.60q is ignored; if it says when each membership ends, run gms init, or add %s",
					row.UntilColumn, columnFlag(row.UntilColumn, UntilRole))
			}
			warned[row.UntilColumn], row.Until = true, client.End{}
		case row.UntilProblem != "":
			r.Problems.AddCause("until"+particularsOfEnd.ReplaceAllString(row.UntilProblem, ""), row.Source, "the end cannot be read: %.300s", row.UntilProblem)
		}
	}
}

// leaveOutLapsed moves every row of a membership that has ended to Lapsed, since a row with no end would add it for good.
func (r *Resolved) leaveOutLapsed(now time.Time) {
	type membership struct{ group, member string }
	of := func(row client.Row) membership {
		return membership{uri.Canonical(row.Group), uri.Canonical(row.Member)}
	}
	lapsed := map[membership]bool{}
	for _, row := range r.Rows {
		if end := row.Until.At; row.Member != "" && !end.IsZero() && !end.After(now) {
			lapsed[of(row)] = true
			r.Warnings.Add(row.Source, "the membership of %.200s in %.200s ended at %s, so it is left out", row.Member, row.Group, when.Format(end))
		}
	}
	if len(lapsed) == 0 {
		return
	}
	current := r.Rows[:0]
	for _, row := range r.Rows {
		if lapsed[of(row)] {
			r.Lapsed = append(r.Lapsed, row)
		} else {
			current = append(current, row)
		}
	}
	r.Rows = current
}

package main

import (
	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/roster"
)

// lintRoster reports what can be told of a roster without a server.
func (t *lintTotals) lintRoster(file string, options roster.Options) {
	read := bundle.Read(options, file)
	problems, warnings := roster.CheckEnds(read.Import.Rows, options.Now)
	t.checked++
	t.showProblems(append(read.Problems, problems...), append(read.Warnings, warnings...))
}

// lintEndsBelow checks only the ends of a folder's rosters, and returns how many rosters there are.
// It only warns, since the folder may be meant for a server that ignores those columns.
func (t *lintTotals) lintEndsBelow(folder string, options roster.Options) int {
	read := bundle.Read(options, folder)
	problems, warnings := roster.CheckEnds(read.Import.Rows, options.Now)
	t.checked += read.Rosters
	t.showProblems(nil, append(problems, warnings...))
	return read.Rosters
}

func (t *lintTotals) showProblems(problems, warnings []client.Problem) {
	t.errors, t.warnings = t.errors+len(problems), t.warnings+len(warnings)
	for _, p := range problems {
		showLine("%s: %s", p.Source, p.Message)
	}
	for _, p := range warnings {
		showLine("%s: warning: %s", p.Source, p.Message)
	}
}

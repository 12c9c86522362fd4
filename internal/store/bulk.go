package store

import (
	"math/bits"
	"strconv"
	"strings"
)

// bulk returns statements that each take several rows. Beyond a few, their counts
// are powers of two, so that there are few texts for the driver to describe and cache.
func bulk[T any](rows []T, start, each, separator, end string, args func(T) []any) []query {
	const fewRows, mostRows = 8, 32
	var statements []query
	for len(rows) > 0 {
		n := len(rows)
		if n > fewRows {
			n = min(mostRows, 1<<(bits.Len(uint(n))-1))
		}
		q := ask(start + repeated(each, separator, n) + end)
		for _, row := range rows[:n] {
			q.args = append(q.args, args(row)...)
		}
		statements, rows = append(statements, q), rows[n:]
	}
	return statements
}

// fromRows returns statements that read some rows as a table v, whose columns are column1, column2 and so on. The table stands
// between start and end. Where a column can be one argument, the database plans the same short text however many rows there are.
func fromRows[T any](d dialect, rows []T, start string, types []string, end string, args func(T) []any) []query {
	if !d.hasArrays {
		return bulk(rows, start+"(VALUES ", "("+repeated("?", ", ", len(types))+")", ", ", ") AS v"+end, args)
	}
	arrays, names := make([]string, len(types)), make([]string, len(types))
	for i, name := range types {
		arrays[i], names[i] = "CAST(? AS "+name+"[])", "column"+strconv.Itoa(i+1)
	}
	text := start + "unnest(" + strings.Join(arrays, ", ") + ") AS v(" + strings.Join(names, ", ") + ")" + end
	var statements []query
	for len(rows) > 0 {
		var columns []any
		columns, rows = takeColumns(rows, len(types), args)
		statements = append(statements, ask(text, columns...))
	}
	return statements
}

// takeColumns returns the first rows as one slice for each column: so few that a statement stays far within its time limit.
func takeColumns[T any](rows []T, width int, args func(T) []any) (columns []any, rest []T) {
	const mostRows, mostBytes = 4096, 1 << 20
	values := make([][]any, width)
	for taken, bytes := 0, 0; len(rows) > 0 && taken < mostRows && bytes < mostBytes; taken, rows = taken+1, rows[1:] {
		for i, value := range args(rows[0]) {
			if blob, ok := value.([]byte); ok {
				bytes += len(blob)
			}
			values[i] = append(values[i], value)
		}
	}
	for _, column := range values {
		columns = append(columns, column)
	}
	return columns, rows
}

// unlessPresent ends an INSERT from rows. Without a WHERE, SQLite would take the ON for that of a join.
const unlessPresent = " WHERE true ON CONFLICT DO NOTHING"

package console

import (
	"cmp"
	"slices"
	"strings"
)

// column is the data of the partial "column": a heading whose link sorts the list.
type column struct {
	Label, URL string
	// Order is the value of aria-sort, or "" if the list is not sorted by this column.
	Order string
}

// Column returns the heading for a key. In the query, sort=key ascends and sort=-key descends.
func (p *pager) Column(key, label string) column {
	head, query := column{Label: label}, p.query(1)
	query.Del("page")
	query.Set("sort", key)
	switch p.Sort {
	case key:
		head.Order = "ascending"
		query.Set("sort", "-"+key)
	case "-" + key:
		head.Order = "descending"
	}
	head.URL = "?" + query.Encode()
	return head
}

// sortValue is what a row is sorted by. Its text is in lower case.
type sortValue struct {
	number int
	text   string
}

func byText(text string) sortValue { return sortValue{text: strings.ToLower(text)} }

// sortRows orders rows by the column that sort names. Equal rows keep their order.
func sortRows[T any](rows []T, sort string, valueOf func(row T, key string) sortValue) {
	type valued struct {
		row T
		sortValue
	}
	key, descends := strings.CutPrefix(sort, "-")
	all := make([]valued, len(rows))
	for i, row := range rows {
		all[i] = valued{row, valueOf(row, key)}
	}
	slices.SortStableFunc(all, func(a, b valued) int {
		if descends {
			a, b = b, a
		}
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
	})
	for i, sorted := range all {
		rows[i] = sorted.row
	}
}

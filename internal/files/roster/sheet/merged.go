package sheet

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// area is a range of merged cells. Its lines count from 1, and its columns from 0.
type area struct {
	top, bottom int
	left, right int32
}

func parseArea(reference string) (area, error) {
	first, last, isRange := strings.Cut(reference, ":")
	if !isRange {
		last = first
	}
	left, top, firstErr := excelize.CellNameToCoordinates(first)
	right, bottom, lastErr := excelize.CellNameToCoordinates(last)
	return area{min(top, bottom), max(top, bottom), int32(min(left, right) - 1), int32(max(left, right) - 1)}, cmp.Or(firstErr, lastErr)
}

// spread gives every place in a merged area the value that the area shows. It leaves out
// the rows that have no value of their own, which would only repeat another.
func (s *Sheet) spread(merged []area, left *allowance) error {
	lastColumn := int32(0)
	for _, row := range s.Rows {
		lastColumn = max(lastColumn, row.Cells[len(row.Cells)-1].Column)
	}
	copies := map[int][]Cell{} // by index in Rows
	for _, a := range merged {
		first, hasTop := slices.BinarySearchFunc(s.Rows, a.top, func(r Row, line int) int { return cmp.Compare(r.Line, line) })
		var shown Cell
		if hasTop {
			shown = s.Rows[first].At(a.left)
		}
		for i := first; i < len(s.Rows) && s.Rows[i].Line <= a.bottom; i++ {
			width := max(int(min(a.right, lastColumn)-a.left)+1, 1)
			if err := left.take(allowance{cells: width, bytes: width * len(shown.Text)}); err != nil {
				return err
			}
			shown.FromAbove = s.Rows[i].Line > a.top
			for shown.Column = a.left; shown.Column <= min(a.right, lastColumn); shown.Column++ {
				if shown.FromAbove || shown.Column > a.left {
					copies[i] = append(copies[i], shown)
				}
			}
		}
	}
	for _, i := range slices.Sorted(maps.Keys(copies)) {
		s.overlay(&s.Rows[i], copies[i])
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(r Row) bool { return len(r.Cells) == 0 })
	return nil
}

// overlay puts the copies of merged cells in a row, in place of any values that they hide.
func (s *Sheet) overlay(row *Row, copies []Cell) {
	covered := Row{Line: row.Line}
	for _, shown := range copies {
		if own := row.At(shown.Column); own.Text != "" && own.Text != shown.Text {
			covered.Cells = append(covered.Cells, own)
		}
	}
	if len(covered.Cells) > 0 {
		s.Covered = append(s.Covered, covered)
	}
	cells := append(copies, row.Cells...)
	slices.SortStableFunc(cells, func(a, b Cell) int { return cmp.Compare(a.Column, b.Column) })
	cells = slices.CompactFunc(cells, func(a, b Cell) bool { return a.Column == b.Column })
	row.Cells = slices.DeleteFunc(cells, func(c Cell) bool { return c.Text == "" && !c.NoValue })
}

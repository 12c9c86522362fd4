package sheet

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// Sheet is a table: a text file, or one sheet of a workbook.
type Sheet struct {
	// Name is "" for a text file.
	Name   string
	Hidden bool
	// Rows leaves out those that are empty.
	Rows []Row
	// Covered holds the values that merged cells hide.
	Covered []Row
	// epoch is the day from which the workbook counts its dates.
	epoch time.Time
}

// Row is a row, or a record of a text file.
type Row struct {
	// Line is the row's number, or the line on which the record starts.
	Line int
	// Cells are in order, and leave out those that are empty.
	Cells []Cell
	// Width counts a record's fields, the empty ones too. It is 0 in a workbook.
	Width  int
	Hidden bool
	// BadQuote says that a field opens a quotation mark that does not close at its end.
	BadQuote bool
}

// Cell is what one place shows.
type Cell struct {
	// Text has no space at either end.
	Text string
	// Number is the stored value behind Text, if IsNumber.
	Number float64
	// Column counts from 0. Origin is the column that holds the value: another, if cells are merged sideways.
	Column, Origin int32

	IsNumber bool
	// format says whether Number is a date, for Sheet.DateOf.
	format dateFormat
	// FromAbove says that the cell is merged with one in an earlier row.
	FromAbove bool
	// NoValue marks a formula whose result was not saved. Its Text is "".
	NoValue        bool
	Struck, Hidden bool
}

// At returns the cell in a column; an empty one if there is none.
func (r Row) At(column int32) Cell {
	i, found := slices.BinarySearchFunc(r.Cells, column, func(c Cell, column int32) int { return cmp.Compare(c.Column, column) })
	if !found {
		return Cell{Column: column, Origin: column}
	}
	return r.Cells[i]
}

// Reference returns a cell's name in a spreadsheet, such as B2.
func (r Row) Reference(c Cell) string { return ColumnName(c.Column) + strconv.Itoa(r.Line) }

// ColumnName returns a column's letters in a spreadsheet.
func ColumnName(column int32) string {
	name, err := excelize.ColumnNumberToName(int(column) + 1)
	if err != nil {
		return strconv.Itoa(int(column) + 1) // a text file may be wider than any spreadsheet
	}
	return name
}

// IsBlank reports whether a character shows as nothing.
func IsBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// The first bytes of an xlsx file, and of an xls file or an encrypted xlsx one.
const (
	zipSignature      = "PK\x03\x04"
	compoundSignature = "\xd0\xcf\x11\xe0"
)

// IsWorkbook tells a workbook from text by what the file holds.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipSignature)) || bytes.HasPrefix(data, []byte(compoundSignature))
}

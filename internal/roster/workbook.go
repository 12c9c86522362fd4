package roster

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxSheets = 1024
	maxRows   = 1 << 20
	maxCells  = 32 << 20
)

func (r *Roster) readWorkbook(name string, data []byte) {
	if err := r.readSheets(name, data); err != nil {
		cause := strings.ToValidUTF8(err.Error(), "\uFFFD") // it may quote the file
		r.refuse(name, "the workbook cannot be read: %s; save the roster again, as xlsx or CSV", cause)
	}
}

func (r *Roster) readSheets(name string, data []byte) (err error) {
	if err := checkArchive(data); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzippedBytes, UnzipXMLSizeLimit: maxUnzippedBytes})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	sheets, found := book.GetSheetList(), false
	if len(sheets) == 0 {
		return errors.New("it is not an xlsx file")
	} else if len(sheets) > maxSheets {
		return errTooLarge
	}
	left := allowance{rows: maxRows, cells: maxCells, bytes: maxUnzippedBytes}
	for _, sheet := range sheets {
		t := table{Roster: r, name: name}
		if len(sheets) > 1 {
			t.name = fmt.Sprintf("%s[%s]", name, sheet)
		}
		if visible, err := book.GetSheetVisible(sheet); err != nil {
			return err
		} else if !visible {
			r.warn(t.name, "the sheet is hidden, and is ignored")
			continue
		}
		if err := t.readSheet(book, sheet, &left); err != nil {
			return err
		}
		if t.header != nil {
			found = true
		} else if t.above > 0 {
			r.warn(t.name, "the sheet has no columns group and member, and is ignored")
		}
	}
	if !found {
		r.refuse(name, noHeader)
	}
	return nil
}

// allowance is what the rest of a workbook may hold, empty rows and cells included.
type allowance struct{ rows, cells, bytes int }

func (t *table) readSheet(book *excelize.File, sheet string, left *allowance) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return err
	}
	for line := 1; err == nil && !t.lacksHeader() && rows.Next(); line++ {
		var cells []string
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		left.rows, left.cells = left.rows-1, left.cells-len(cells)
		for _, cell := range cells {
			left.bytes -= len(cell)
		}
		if min(left.rows, left.cells, left.bytes) < 0 {
			err = errTooLarge
		}
		// A sheet's cells cannot slip sideways, so those beyond the header are notes.
		for t.header != nil && len(t.header.columns) < len(cells) {
			t.header.columns = append(t.header.columns, untitled)
		}
		t.add(line, cells)
	}
	return errors.Join(err, rows.Error(), rows.Close())
}

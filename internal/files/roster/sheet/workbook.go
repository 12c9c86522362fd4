package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// The limits of a whole workbook.
const (
	maxSheets = 1024
	maxRows   = 1 << 20
	// maxPlaces counts the empty cells before a row's last too, and maxCells only those that show something.
	maxPlaces = 32 << 20
	maxCells  = 8 << 20
	// Excelize searches the number formats, and parses one, for each cell. Excel allows 255 characters, and about 250 formats.
	maxFormats, maxFormatBytes = 4096, 1024
)

// ReadWorkbook returns every sheet of an xlsx file. Any damage is an error, since a
// sheet that ends early would pass for a shorter roster.
func ReadWorkbook(data []byte) ([]Sheet, error) {
	if bytes.HasPrefix(data, []byte(compoundSignature)) {
		return nil, errors.New("this is an old Excel workbook, or one with a password; save it as xlsx with no password, or as CSV")
	}
	sheets, err := readSheets(data)
	if err != nil {
		cause := strings.ToValidUTF8(err.Error(), "\uFFFD") // it may quote the file
		return nil, fmt.Errorf("the workbook cannot be read: %.300s; save the roster again, as xlsx or CSV", cause)
	}
	return sheets, nil
}

// workbook is read twice. Excelize gives the text that each cell shows. It is silent about damage,
// formulas, strike-through and merged cells, so inspect reads those from the sheet's XML.
type workbook struct {
	parts
	book *excelize.File
	// struckStrings has an element for each shared string, and styles one for each style that was asked about.
	struckStrings []bool
	styles        map[int]cellStyle
	epoch         time.Time
	// recalculates says that the program that wrote the file left its formulas for a spreadsheet to work out.
	recalculates bool
	left         allowance
}

// allowance is what the rest of a workbook may hold.
type allowance struct{ rows, places, cells, bytes int }

func (a *allowance) take(cost allowance) error {
	*a = allowance{a.rows - cost.rows, a.places - cost.places, a.cells - cost.cells, a.bytes - cost.bytes}
	if min(a.rows, a.places, a.cells, a.bytes) < 0 {
		return errTooLarge
	}
	return nil
}

func readSheets(data []byte) (sheets []Sheet, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("it is cut short or damaged")
	}
	if err := checkArchive(archive); err != nil {
		return nil, err
	}
	w := &workbook{parts: partsOf(archive), styles: map[int]cellStyle{}, left: allowance{maxRows, maxPlaces, maxCells, maxUnzippedBytes}}
	contents, err := w.readContents()
	if err != nil {
		return nil, err
	}
	w.recalculates = contents.recalculates
	if w.struckStrings, err = w.inspectStrings(); err != nil {
		return nil, err
	}

	// Excelize trusts the indexes in a file's styles.
	defer func() {
		if recover() != nil {
			sheets, err = nil, errors.New("its styles are damaged")
		}
	}()
	w.book, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit: maxUnzippedBytes, UnzipXMLSizeLimit: maxUnzippedBytes,
		ShortDatePattern: "yyyy-mm-dd", // the short date follows the reader's country, which the file does not name
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, w.book.Close()) }()
	if err := w.checkFormats(); err != nil {
		return nil, err
	}
	if w.epoch, err = epochOf(w.book); err != nil {
		return nil, err
	}
	for _, entry := range contents.sheets {
		s, err := w.readSheet(entry)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

func (w *workbook) checkFormats() error {
	if w.book.Styles == nil || w.book.Styles.NumFmts == nil {
		return nil
	}
	formats := w.book.Styles.NumFmts.NumFmt
	for _, format := range formats {
		if len(formats) > maxFormats || len(format.FormatCode)+len(format.FormatCode16) > maxFormatBytes {
			return errTooLarge
		}
	}
	return nil
}

// cellStyle is what a style says of a cell's meaning.
type cellStyle struct {
	struck bool
	format dateFormat
}

func (w *workbook) styleOf(index int) cellStyle {
	style, known := w.styles[index]
	if !known {
		if s, err := w.book.GetStyle(index); err == nil { // a style that is missing shows as the plain one
			style = cellStyle{struck: s.Font != nil && s.Font.Strike, format: dateFormatOf(s)}
		}
		w.styles[index] = style
	}
	return style
}

func (w *workbook) readSheet(entry sheetEntry) (Sheet, error) {
	found, err := w.inspect(entry)
	if err != nil {
		return Sheet{}, err
	}
	if err := w.fillTexts(entry.name, found.rows); err != nil {
		return Sheet{}, err
	}
	s := Sheet{Name: entry.name, Hidden: entry.hidden, epoch: w.epoch}
	for _, row := range found.rows {
		row.Cells = slices.DeleteFunc(row.Cells, func(c Cell) bool { return c.Text == "" && !c.NoValue })
		if len(row.Cells) > 0 {
			s.Rows = append(s.Rows, row)
		}
	}
	return s, s.spread(found.merged, &w.left)
}

// fillTexts gives each cell the text that it shows, in its number or date format.
func (w *workbook) fillTexts(name string, rows []Row) (err error) {
	shown, err := w.book.Rows(name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, shown.Close()) }()
	for line := 1; len(rows) > 0; line++ {
		if !shown.Next() {
			return cmp.Or(shown.Error(), fmt.Errorf("the sheet %s is damaged at row %d", name, line))
		}
		texts, err := shown.Columns()
		if err != nil {
			return err
		}
		cost := allowance{rows: 1, places: len(texts)}
		for _, text := range texts {
			cost.bytes += len(text)
		}
		if err := w.left.take(cost); err != nil {
			return err
		}
		if rows[0].Line == line {
			for i := range rows[0].Cells {
				if c := &rows[0].Cells[i]; int(c.Column) < len(texts) && !c.NoValue {
					c.Text = strings.TrimFunc(texts[c.Column], IsBlank)
				}
			}
			rows = rows[1:]
		}
	}
	return nil
}

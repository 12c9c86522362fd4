package sheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// inspection is what a sheet's XML says beyond the texts of its cells.
type inspection struct {
	// rows have a cell for each place with a value or a formula.
	rows          []Row
	merged        []area
	hiddenColumns [excelize.MaxColumns]bool
	// line and column are the last that were met, counting from 1.
	line, column int
	rowIsHidden  bool
}

// cellXML is a c element (ECMA-376 part 1 §18.3.1.4).
type cellXML struct {
	Reference string    `xml:"r,attr"`
	Type      string    `xml:"t,attr"`
	Style     int       `xml:"s,attr"`
	Formula   *struct{} `xml:"f"`
	Value     *string   `xml:"v"`
	Inline    *textXML  `xml:"is"`
}

// textXML is a string, whose runs may each have a font of their own.
type textXML struct {
	Strikes []struct {
		Value string `xml:"val,attr"`
	} `xml:"r>rPr>strike"`
}

func (t *textXML) isStruck() bool {
	for _, strike := range t.Strikes {
		if strike.Value == "" || isTrue(strike.Value) {
			return true
		}
	}
	return false
}

func isTrue(value string) bool { return value == "1" || value == "true" }

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// eachElement passes on the start of each element that is not decoded along with an earlier one.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for elements := 0; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) && elements > 0 {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok {
			elements++
			if err := visit(start); err != nil {
				return err
			}
		}
	}
}

// inspectStrings says of each shared string whether a part of it is struck through.
func (w *workbook) inspectStrings() (struck []bool, err error) {
	const part = "xl/sharedstrings.xml" // excelize looks nowhere else
	if w.parts[part] == nil {
		return nil, nil
	}
	err = w.read(part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) error {
			if e.Name.Local != "si" {
				return nil
			}
			var text textXML
			err := d.DecodeElement(&text, &e)
			struck = append(struck, text.isStruck())
			return err
		})
	})
	if err != nil {
		return nil, fmt.Errorf("its texts are damaged (%w)", err)
	}
	return struck, nil
}

func (w *workbook) inspect(entry sheetEntry) (*inspection, error) {
	found := &inspection{}
	err := w.read(entry.part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) error {
			switch e.Name.Local {
			case "col":
				return found.readColumns(e, &w.left)
			case "row":
				return found.startRow(e)
			case "c":
				var c cellXML
				if err := d.DecodeElement(&c, &e); err != nil {
					return err
				}
				return w.addCell(found, c)
			case "mergeCell":
				merged, err := parseArea(attribute(e, "ref"))
				found.merged = append(found.merged, merged)
				return cmp.Or(err, w.left.take(allowance{cells: 1}))
			}
			return nil
		})
	})
	if err != nil && !errors.Is(err, errTooLarge) {
		err = fmt.Errorf("the sheet %s is damaged at row %d (%w)", entry.name, max(found.line, 1), err)
	}
	return found, err
}

func (in *inspection) readColumns(e xml.StartElement, left *allowance) error {
	if !isTrue(attribute(e, "hidden")) {
		return nil
	}
	// A range that does not parse hides nothing.
	first, _ := strconv.Atoi(attribute(e, "min"))
	last, _ := strconv.Atoi(attribute(e, "max"))
	first, last = max(first, 1), min(last, len(in.hiddenColumns))
	for column := first; column <= last; column++ {
		in.hiddenColumns[column-1] = true
	}
	return left.take(allowance{places: max(last-first, 0)})
}

func (in *inspection) startRow(e xml.StartElement) error {
	line := in.line + 1
	if number := attribute(e, "r"); number != "" {
		var err error
		if line, err = strconv.Atoi(number); err != nil || line <= in.line {
			return fmt.Errorf("the next row has the number %.20q", number)
		}
	}
	if line > maxRows {
		return errTooLarge
	}
	in.line, in.column, in.rowIsHidden = line, 0, isTrue(attribute(e, "hidden"))
	return nil
}

func (w *workbook) addCell(in *inspection, c cellXML) error {
	column, line := in.column+1, in.line
	if c.Reference != "" {
		var err error
		if column, line, err = excelize.CellNameToCoordinates(c.Reference); err != nil {
			return err
		}
	}
	if column <= in.column || column > excelize.MaxColumns || line != in.line || line == 0 {
		return fmt.Errorf("the cell %.20s is out of order", c.Reference)
	}
	in.column = column
	if c.Value == nil && c.Inline == nil && c.Formula == nil {
		return nil
	}
	cell, err := w.cellOf(c)
	if err != nil {
		return err
	}
	cell.Column, cell.Origin, cell.Hidden = int32(column-1), int32(column-1), in.hiddenColumns[column-1]
	if len(in.rows) == 0 || in.rows[len(in.rows)-1].Line != line {
		in.rows = append(in.rows, Row{Line: line, Hidden: in.rowIsHidden})
	}
	row := &in.rows[len(in.rows)-1]
	row.Cells = append(row.Cells, cell)
	return w.left.take(allowance{cells: 1})
}

func (w *workbook) cellOf(c cellXML) (Cell, error) {
	style := w.styleOf(c.Style)
	cell := Cell{Struck: style.struck || c.Inline != nil && c.Inline.isStruck()}
	value := ""
	if c.Value != nil {
		value = strings.TrimSpace(*c.Value)
	}
	if c.Formula != nil && c.Inline == nil {
		isEmptyText := c.Type == "str" && c.Value != nil
		isPlaceholder := w.recalculates && (value == "0" || value == "")
		cell.NoValue = value == "" && !isEmptyText || isPlaceholder
	}
	switch {
	case value == "" || cell.NoValue:
	case c.Type == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(w.struckStrings) {
			return cell, fmt.Errorf("the text of the cell %.20s is missing", c.Reference)
		}
		cell.Struck = cell.Struck || w.struckStrings[index]
	case c.Type == "" || c.Type == "n":
		number, err := strconv.ParseFloat(value, 64)
		cell.Number, cell.IsNumber = number, err == nil
		if cell.IsNumber {
			cell.format = style.format
		}
	case c.Type == "d":
		if days, ok := w.daysOf(value); ok {
			cell.Number, cell.format = days, max(style.format, dateAlone)
		}
	}
	return cell, nil
}

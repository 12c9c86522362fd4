package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"golang.org/x/term"
)

type jsonFlag struct {
	JSON bool `help:"Print JSON, for scripts."`
}

func showJSON[T any](value T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// visible escapes what would move a terminal's cursor, or reorder its text.
func visible(text string) string { return visibleBut(text, "") }

// visibleLines is visible for a text that has lines and indentation of its own.
func visibleLines(text string) string {
	return visibleBut(strings.ReplaceAll(text, "\r\n", "\n"), "\n\t")
}

func visibleBut(text, kept string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) && !strings.ContainsRune(kept, r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// showLine prints one line, whatever users' text is in it.
func showLine(format string, args ...any) { fmt.Println(visible(fmt.Sprintf(format, args...))) }

// showNote is showLine for what is no part of the result.
func showNote(format string, args ...any) {
	fmt.Fprintln(os.Stderr, visible(fmt.Sprintf(format, args...)))
}

// showDocument prints stored bytes as they are, unless to a terminal.
func showDocument(text string) error {
	if isTerminal(os.Stdout) {
		text = strings.TrimSuffix(visibleLines(text), "\n") + "\n"
	}
	_, err := fmt.Print(text)
	return err
}

// showTable prints rows in columns.
func showTable(rows [][]string) error {
	var cells, out strings.Builder
	for _, row := range rows {
		for _, cell := range row {
			cells.WriteString(visible(cell) + "\t")
		}
		cells.WriteString("\n")
	}
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	if _, err := columns.Write([]byte(cells.String())); err != nil {
		return err
	}
	if err := columns.Flush(); err != nil {
		return err
	}
	for line := range strings.Lines(out.String()) {
		if _, err := fmt.Println(strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

// withoutEmptyColumn drops the column with a title, if no row below the titles fills it.
func withoutEmptyColumn(rows [][]string, title string) [][]string {
	column := slices.Index(rows[0], title)
	if slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
		return rows
	}
	for i, row := range rows {
		rows[i] = slices.Delete(row, column, column+1)
	}
	return rows
}

// hasNoValue reports whether a row of a title and a value is better left out.
func hasNoValue(row []string) bool { return row[1] == "" }

func localTimestamp(t time.Time) string { return t.Local().Format(time.DateTime + " MST") }

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func quantity(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

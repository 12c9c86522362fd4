// Package sheet reads what a table shows, from CSV, TSV or an xlsx workbook, as rows of cells.
// It knows nothing of groups and members.
package sheet

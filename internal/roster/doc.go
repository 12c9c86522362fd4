// Package roster reads and writes tables of groups and their members: CSV, TSV
// and xlsx, as spreadsheets and people save them. It knows no server and no folder.
package roster

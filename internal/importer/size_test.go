package importer_test

import (
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
	"github.com/xuri/excelize/v2"
)

// BenchmarkImport reports what ten times the rows cost, as a ratio that should be near 10.
func BenchmarkImport(b *testing.B) {
	for _, shape := range []struct {
		name  string
		write func(b *testing.B, rows int) (file []byte, memberships int)
	}{
		{"one group", rowsInGroupsOf(100_000)}, {"groups of 20", rowsInGroupsOf(20)}, {"matrix", matrix}, {"merged workbook", mergedWorkbook},
	} {
		b.Run(shape.name, func(b *testing.B) {
			var small, large cost
			smallFile, few := shape.write(b, 10_000)
			largeFile, many := shape.write(b, 100_000)
			for b.Loop() {
				small.addImport(b, smallFile, few)
				large.addImport(b, largeFile, many)
			}
			for rows, c := range map[string]cost{"10k": small, "100k": large} {
				b.ReportMetric(c.seconds/float64(b.N), "s/"+rows)
				b.ReportMetric(c.megabytes/float64(b.N), "MB/"+rows)
			}
			b.ReportMetric(large.seconds/small.seconds, "time-ratio")
			b.ReportMetric(large.megabytes/small.megabytes, "bytes-ratio")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func rowsInGroupsOf(size int) func(*testing.B, int) ([]byte, int) {
	return func(_ *testing.B, rows int) ([]byte, int) {
		text := []byte("group,member,name,priority\n")
		for i := range rows {
			text = fmt.Appendf(text, "sip:group-%d@example.org,sip:user-%d@example.org,User %[2]d,%d\n", i/size, i, i%16)
		}
		return text, rows
	}
}

// matrix has bare IDs and 20 named groups, and puts each person in two.
func matrix(_ *testing.B, rows int) ([]byte, int) {
	const groups = 20
	text := []byte("Radio ID,Alias")
	for g := range groups {
		text = fmt.Appendf(text, ",Station %d", g)
	}
	for i := range rows {
		text = fmt.Appendf(text, "\n%d,User %d", 1_000_000+i, i)
		for g := range groups {
			text = append(text, ',')
			if g%(groups/2) == i%(groups/2) {
				text = append(text, 'x')
			}
		}
	}
	return text, 2 * rows
}

// mergedWorkbook merges each group's name down its 20 rows.
func mergedWorkbook(b *testing.B, rows int) ([]byte, int) {
	const size = 20
	book := excelize.NewFile()
	errs := []error{book.SetSheetRow("Sheet1", "A1", &[]string{"Talkgroup", "User", "Name"})}
	for i := range rows {
		line := i + 2
		errs = append(errs, book.SetSheetRow("Sheet1", fmt.Sprint("B", line), &[]string{fmt.Sprint("user-", i), fmt.Sprint("User ", i)}))
	}
	for line := 2; line < rows+2; line += size {
		errs = append(errs, book.SetCellStr("Sheet1", fmt.Sprint("A", line), fmt.Sprint("Station ", line)))
	}
	for line := 2; line < rows+2; line += size {
		errs = append(errs, book.MergeCell("Sheet1", fmt.Sprint("A", line), fmt.Sprint("A", line+size-1)))
	}
	data, err := book.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		b.Fatal(err)
	}
	return data.Bytes(), rows
}

type cost struct{ seconds, megabytes float64 }

// addImport measures from the file to the commit, in an empty SQLite database.
// One group of 100,000 named members is over the default size of a document.
func (c *cost) addImport(b *testing.B, content []byte, rows int) {
	check := func(err error) {
		b.Helper()
		if err != nil {
			b.Fatal(err)
		}
	}
	file := filepath.Join(b.TempDir(), "roster.csv")
	check(bundle.WriteFile(file, string(content)))
	st, err := store.OpenSQLite(b.Context(), b.TempDir())
	check(err)
	defer func() { check(st.Close()) }()
	core, err := server.NewCore(b.Context(), st, xdm.Config{
		MaxBytes: 64 << 20, CacheBytes: 256 << 20, Log: slog.New(slog.DiscardHandler),
		Limits: xmldoc.Limits{Depth: 64, Attributes: 256, Nodes: 1_000_000},
	}, "example.org")
	check(err)
	defer core.Close()
	admin := auth.Identity{IDs: []string{"sip:admin@example.org"}, Roles: auth.Admin, Scopes: auth.AllScopes}

	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	read := bundle.Read(roster.Options{Prune: true}, file)
	check(read.Err())
	report, err := core.Importer.Import(b.Context(), admin, read.Import)
	check(err)
	c.seconds += time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	c.megabytes += float64(after.TotalAlloc-before.TotalAlloc) / 1e6

	for _, change := range report.Changes {
		rows -= len(change.Added)
	}
	if rows != 0 {
		b.Fatalf("%d rows were not added", rows)
	}
}

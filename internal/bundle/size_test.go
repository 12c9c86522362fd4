package bundle_test

import (
	"fmt"
	"log/slog"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/bundle"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

// BenchmarkImport reports what ten times the rows cost, as a ratio that should be near 10.
func BenchmarkImport(b *testing.B) {
	for _, shape := range []struct {
		name     string
		perGroup int
	}{{"one group", 100_000}, {"groups of 20", 20}} {
		b.Run(shape.name, func(b *testing.B) {
			var small, large cost
			for b.Loop() {
				small.addImport(b, 10_000, shape.perGroup)
				large.addImport(b, 100_000, shape.perGroup)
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

type cost struct{ seconds, megabytes float64 }

// addImport measures from the file to the commit, in an empty SQLite database.
// One group of 100,000 named members is over the default size of a document.
func (c *cost) addImport(b *testing.B, rows, perGroup int) {
	check := func(err error) {
		b.Helper()
		if err != nil {
			b.Fatal(err)
		}
	}
	var text strings.Builder
	text.WriteString("group,member,name,priority\n")
	for i := range rows {
		fmt.Fprintf(&text, "sip:group-%d@example.org,sip:user-%d@example.org,User %[2]d,%d\n", i/perGroup, i, i%16)
	}
	file := filepath.Join(b.TempDir(), "roster.csv")
	check(bundle.WriteFile(file, text.String()))
	st, err := store.OpenSQLite(b.Context(), b.TempDir())
	check(err)
	defer func() { check(st.Close()) }()
	server, err := xdm.New(b.Context(), st, xdm.Config{MaxBytes: 64 << 20, CacheBytes: 256 << 20, Log: slog.New(slog.DiscardHandler)})
	check(err)
	defer server.Close()
	admin := auth.Identity{IDs: []string{"sip:admin@example.org"}, Roles: auth.Admin, Scopes: auth.AllScopes}

	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	in, _, err := bundle.Read(file)
	check(err)
	report, err := server.Import(b.Context(), admin, in, xmldoc.Limits{Depth: 64, Attributes: 256, Nodes: 1_000_000})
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

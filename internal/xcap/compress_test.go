package xcap

import (
	"bytes"
	standard "compress/gzip"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/klauspost/compress/gzip"
)

func TestGzipIsChosenAsRFC9110Says(t *testing.T) {
	for accepted, want := range map[string]bool{
		"gzip": true, "GZip": true, "x-gzip": true, "*": true, "deflate, gzip;q=0.001": true, "br, gzip ; Q=1.0, identity;q=0.5": true, "identity;q=0, *": true,
		"": false, "identity": false, "br, zstd": false, "gzipped": false, "gzip;q=0": false, "gzip;q=0.000, *": false, "*;q=0": false, "gzip;q=0.5, identity": false,
	} {
		if got := prefersGzip([]string{accepted}); got != want {
			t.Errorf("Accept-Encoding: %s gives gzip: %v, want %v", accepted, got, want)
		}
	}
	if prefersGzip(nil) || !prefersGzip([]string{"br", "gzip"}) {
		t.Error("no header must give plain bytes, and two headers count as one list")
	}
}

// BenchmarkGzipLibraries compresses a list of 1,000 entries with the library in use, and with the standard one.
func BenchmarkGzipLibraries(b *testing.B) {
	var list []byte
	for i := range 1000 {
		list = fmt.Appendf(list, "<entry uri=\"sip:member-%d@example.org\"><user-priority>%d</user-priority></entry>\n", i*7919%100_000, i%7)
	}
	type compressor interface {
		io.WriteCloser
		Reset(io.Writer)
	}
	for name, writer := range map[string]compressor{"klauspost": gzip.NewWriter(nil), "standard": standard.NewWriter(nil)} {
		b.Run(name, func(b *testing.B) {
			var out bytes.Buffer
			for b.Loop() {
				out.Reset()
				writer.Reset(&out)
				if _, err := writer.Write(list); errors.Join(err, writer.Close()) != nil {
					b.Fatal("compressing failed")
				}
			}
			b.ReportMetric(100*float64(out.Len())/float64(len(list)), "%-left")
		})
	}
}

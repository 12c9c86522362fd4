package xcap

import "testing"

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

package server

import (
	"context"
	"net"
	"net/http"
	"net/http/pprof"
	"os"
	"runtime/debug"
	"sync"
	"time"
)

// cacheShares are the bytes that each cache gets of --cache-bytes.
type cacheShares struct{ documents, profiles, compressed int }

func shareCache(bytes int) cacheShares {
	sixteenth := bytes / 16
	return cacheShares{documents: 12 * sixteenth, profiles: 3 * sixteenth, compressed: sixteenth}
}

// tuneCollector collects harder as memory nears twice the cache's limit, unless the environment sets a limit.
// The limit is for the whole process, so a small cache does not lower it.
func tuneCollector(cacheBytes int) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(2*max(int64(cacheBytes), 256<<20) + 48<<20)
	}
}

// serveProfiles serves Go's profiles until ctx ends. They need no credentials, so they have a listener of their own.
func serveProfiles(ctx context.Context, address string, workers *sync.WaitGroup) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	routes := http.NewServeMux()
	routes.HandleFunc("/debug/pprof/", pprof.Index)
	routes.HandleFunc("/debug/pprof/profile", pprof.Profile)
	web := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	// Neither can fail in a way that matters to the server proper.
	workers.Go(func() { _ = web.Serve(listener) })
	context.AfterFunc(ctx, func() { _ = web.Close() })
	return nil
}

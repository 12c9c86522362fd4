package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/mcx-gms/gms/internal/auth/throttle"
)

// drainTimeout is how long requests in flight get to finish. With a short delay it is
// below the 30 seconds after which most supervisors kill.
const drainTimeout = 20 * time.Second

// serveHTTP serves until ctx ends. Then it says for a delay that it is not ready, so that
// a balancer can turn away, and finishes the requests in flight.
func serveHTTP(ctx context.Context, listener net.Listener, tlsConfig *tls.Config, delay time.Duration, routes *Routes) error {
	web := newHTTPServer(throttle.TrackAnonymous(routes), routes.Log, routes.MaxAddressBytes)
	listener = throttle.ShedIdle(web, listener, throttle.MaxConnections(), routes.Log)
	listener = gatherWrites(web, listener)
	web.TLSConfig = tlsConfig
	failed := make(chan error, 1)
	go func() {
		if tlsConfig != nil {
			failed <- web.ServeTLS(listener, "", "")
		} else {
			failed <- web.Serve(listener)
		}
	}()
	select {
	case err := <-failed:
		return errors.Join(err, web.Close())
	case <-ctx.Done():
	}

	routes.Log.Info("stopping")
	routes.draining.Store(true)
	web.SetKeepAlivesEnabled(false)
	time.Sleep(delay)
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if web.Shutdown(draining) != nil {
		return errors.Join(fmt.Errorf("requests were still in flight after %v", drainTimeout), web.Close())
	}
	if err := <-failed; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func newHTTPServer(handler http.Handler, log *slog.Logger, maxAddressBytes int) *http.Server {
	return &http.Server{
		Handler:           handler,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       2 * time.Minute,
		WriteTimeout:      5 * time.Minute,
		IdleTimeout:       2 * time.Minute,
		// Room for an address well over its limit, so that the refusal can name it.
		MaxHeaderBytes: maxAddressBytes + http.DefaultMaxHeaderBytes,
	}
}

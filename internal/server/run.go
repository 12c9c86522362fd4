package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/server/metrics"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Addresses are where a server listens. Those of SIP are invalid if it does not.
type Addresses struct {
	// URL has 127.0.0.1 in place of a wildcard.
	URL         string
	SIP, SIPTLS netip.AddrPort
}

// server is the parts that the interfaces share.
type server struct {
	Config
	Core
	tls           *tls.Config
	store         *store.Store
	authenticator *auth.Authenticator
	throttle      *throttle.Throttle
	metrics       *metrics.Metrics
	keys          *keys.Service
	// embeddedKMS is nil if there is none.
	embeddedKMS http.Handler
}

// Run serves until ctx ends. It calls ready once it listens, before it answers the first request.
func Run(ctx context.Context, config Config, ready func(Addresses)) (err error) {
	config.Log = limitOverloadLines(config.Log)
	s := &server{Config: config, throttle: throttle.New(config.Limits.RequestsPerSecond, config.Limits.DocumentBytes)}
	if s.TLSCert != "" {
		if s.tls, err = newTLSConfig(s.TLSCert, s.TLSKey, s.Log); err != nil {
			return err
		}
	}
	if s.authenticator, err = s.newAuthenticator(); err != nil {
		return err
	}
	// Requests in flight need the background work, so it outlasts the signal.
	var workers sync.WaitGroup
	defer workers.Wait()
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	workers.Go(func() { s.authenticator.Run(background) })

	tuneCollector(s.Limits.CacheBytes)
	if s.ProfileListen != "" {
		if err := serveProfiles(background, s.ProfileListen, &workers); err != nil {
			return err
		}
	}

	if s.store, err = s.openStore(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.store.Close()) }()
	s.Core, err = NewCore(ctx, s.store, xdm.Config{
		Strict: s.Strict, MaxBytes: s.Limits.DocumentBytes, CacheBytes: s.Limits.CacheBytes, Limits: s.Limits.XML,
		Quota: s.Limits.Stored, Retention: s.HistoryRetention, ServeStale: s.ServeStale, Log: s.Log,
	}, s.Domain)
	if err != nil {
		return err
	}
	defer s.Close()
	s.metrics = metrics.New(s.Version, s.store, s.Documents)

	// This work needs the store, so it ends before that is closed.
	var keyWorkers sync.WaitGroup
	defer keyWorkers.Wait()
	defer stop()
	s.startKeys(background, &keyWorkers)
	return s.listenAndServe(ctx, ready)
}

func (s *server) listenAndServe(ctx context.Context, ready func(Addresses)) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	// The demo's documents name the port, which may be known only now.
	addresses := Addresses{URL: listenerURL(listener.Addr(), "127.0.0.1", s.tls != nil)}
	if err := s.seed(ctx, addresses.URL); err != nil {
		return errors.Join(err, listener.Close())
	}
	notifier, err := s.newNotifier(ctx, listener.Addr())
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	workers.Go(func() { s.RunChores(ctx) })
	if notifier != nil {
		workers.Go(func() { notifier.Run(ctx) })
		addresses.SIP, addresses.SIPTLS = notifier.Endpoint.Addr(), notifier.Endpoint.TLSAddr()
	}
	s.Log.Info("serving", "url", addresses.URL, "version", s.Version)
	ready(addresses)
	return serveHTTP(ctx, listener, s.tls, s.DrainDelay, s.newRoutes(ctx, notifier))
}

func (s *server) openStore(ctx context.Context) (*store.Store, error) {
	if s.DatabaseURL != "" {
		return store.OpenPostgres(ctx, s.DatabaseURL)
	}
	return store.OpenSQLite(ctx, s.DataDir)
}

// ConfigError says that a part of the Config cannot be used.
type ConfigError struct{ error }

func (s *server) newAuthenticator() (*auth.Authenticator, error) {
	config := s.Identity
	config.Log, config.DataDir = s.Log, s.DataDir
	if s.TrustLocalKey {
		var err error
		if config.Key, err = auth.OpenKey(s.DataDir); err != nil {
			return nil, err
		}
	}
	authenticator, err := auth.New(config)
	if err != nil {
		return nil, ConfigError{err}
	}
	return authenticator, nil
}

// listenerURL is where a listener is reached, with a host to stand for a wildcard.
func listenerURL(address net.Addr, wildcard string, secure bool) string {
	host, port, _ := net.SplitHostPort(address.String())
	if net.ParseIP(host).IsUnspecified() {
		host = strings.Trim(wildcard, "[]")
	}
	if secure {
		return "https://" + net.JoinHostPort(host, port)
	}
	return "http://" + net.JoinHostPort(host, port)
}

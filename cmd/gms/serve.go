package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/auth/throttle"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/server/metrics"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

func (c *serveCommand) Run(ctx context.Context) (err error) {
	log := newLog(c.LogLevel)
	tlsConfig, err := c.tlsConfig(log)
	if err != nil {
		return err
	}
	authenticator, err := c.authenticator(log)
	if err != nil {
		return err
	}
	// Requests in flight need the background work, so it outlasts the signal.
	var workers sync.WaitGroup
	defer workers.Wait()
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	workers.Go(func() { authenticator.Run(background) })

	if tuneCollector(c.Limits.CacheBytes); c.ProfileListen != "" {
		if err := serveProfiles(background, c.ProfileListen, &workers); err != nil {
			return err
		}
	}

	st, err := c.openStore(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	documents, err := xdm.New(ctx, st, xdm.Config{
		Strict: c.Strict, Domain: c.Domain, MaxBytes: c.Limits.MaxDocumentBytes, CacheBytes: c.Limits.CacheBytes,
		Quota:  store.Size{Documents: c.Limits.MaxStoredDocuments, Bytes: c.Limits.MaxStoredBytes},
		Limits: c.Limits.xml(), Retention: c.HistoryRetention, Log: log,
	})
	if err != nil {
		return err
	}
	defer documents.Close()

	limits := throttle.New(c.Limits.MaxRequestsPerSecond, c.Limits.MaxDocumentBytes)
	return c.serve(ctx, parts{st, documents, authenticator, limits, metrics.New(ownVersion(), st, documents), log}, tlsConfig)
}

func (c *serveCommand) serve(ctx context.Context, p parts, tlsConfig *tls.Config) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	// The demo's documents name the port, which may be known only now.
	url := listenerURL(listener.Addr(), "127.0.0.1", tlsConfig != nil)
	if err := c.seed(ctx, p, url); err != nil {
		return errors.Join(err, listener.Close())
	}
	notifier, err := c.notifier(ctx, p, tlsConfig, listener.Addr())
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	var sip sync.WaitGroup
	defer sip.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	c.leaveWord(url, p.log)
	p.log.Info("serving", "url", url, "version", ownVersion())
	fmt.Printf("gms is serving at %s (process %d)\n", url, os.Getpid())
	if notifier != nil {
		sip.Go(func() { notifier.Run(ctx) })
		printSIPAddresses(notifier.Endpoint)
	}
	if c.Demo {
		fmt.Print(c.demoCommands(url))
	}
	web := c.console(p)
	c.printConsoleLink(web.Link, url)
	return server.Serve(ctx, listener, tlsConfig, c.DrainDelay, c.routes(ctx, p, notifier, web))
}

func (c *serveCommand) openStore(ctx context.Context) (*store.Store, error) {
	if c.DatabaseURL != "" {
		return store.OpenPostgres(ctx, c.DatabaseURL)
	}
	return store.OpenSQLite(ctx, c.DataDir)
}

func (c *serveCommand) trustsLocalKey() bool {
	return c.Identity.Issuer == "" || c.Identity.TrustLocalKey
}

func (c *serveCommand) authenticator(log *slog.Logger) (*auth.Authenticator, error) {
	flags := c.Identity
	config := auth.Config{
		Issuer: flags.Issuer, Audience: flags.Audience, JWKSURL: flags.JWKSURL, Admins: flags.Admin, Servers: flags.Server, Log: log,
		AllowMissingIss: flags.AllowMissingIss, IDClaims: flags.IDClaim,
	}
	for _, p := range flags.TrustedProxy {
		config.TrustedProxies = append(config.TrustedProxies, p.prefix)
	}
	var err error
	if c.trustsLocalKey() {
		if config.Key, err = auth.OpenKey(c.DataDir); err != nil {
			return nil, err
		}
	}
	authenticator, err := auth.New(config)
	if err != nil {
		return nil, badUsage{err}
	}
	return authenticator, nil
}

// tlsConfig is nil without a certificate.
func (c *serveCommand) tlsConfig(log *slog.Logger) (*tls.Config, error) {
	if c.TLSCert == "" && c.TLSKey == "" {
		return nil, nil
	}
	return server.TLSConfig(c.TLSCert, c.TLSKey, log)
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

// newLog writes text for a person at a terminal, and JSON for anything else.
func newLog(level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if isTerminal(os.Stderr) {
		return slog.New(server.WithRequestIDs{Handler: slog.NewTextHandler(os.Stderr, options)})
	}
	return slog.New(server.WithRequestIDs{Handler: slog.NewJSONHandler(os.Stderr, options)})
}

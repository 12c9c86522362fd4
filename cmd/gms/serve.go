package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/rest"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

func (c *serveCommand) Run(ctx context.Context) (err error) {
	log := newLog(c.LogLevel)
	tlsConfig, err := c.tlsConfig()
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

	st, err := c.openStore(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	documents, err := xdm.New(ctx, st, xdm.Config{
		Strict: c.Strict, Domain: c.Domain, MaxBytes: c.Limits.MaxDocumentBytes, CacheBytes: c.Limits.CacheBytes, Log: log,
	})
	if err != nil {
		return err
	}
	defer documents.Close()
	if err := c.seed(ctx, documents); err != nil {
		return err
	}

	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	url := localURL(listener.Addr(), tlsConfig != nil)
	log.Info("serving", "url", url)
	fmt.Printf("gms is serving at %s (process %d)\n", url, os.Getpid())
	if c.Demo {
		fmt.Print(c.demoCommands(url))
	}
	return server.Serve(ctx, listener, tlsConfig, c.routes(documents, authenticator, log))
}

func (c *serveCommand) routes(documents *xdm.Server, authenticator *auth.Authenticator, log *slog.Logger) *server.Routes {
	api := &rest.API{Documents: documents, Authenticate: authenticator.Request, Log: log}
	return &server.Routes{
		XCAP: &xcap.Handler{
			Backend: documents, Authenticate: authenticator.Request, Log: log,
			PublicURL: c.PublicURL, MaxBytes: c.Limits.MaxDocumentBytes, Limits: c.Limits.xml(), Strict: c.Strict,
		},
		API:       api.Router(),
		Documents: documents, Authenticator: authenticator, MaxAddressBytes: c.Limits.MaxAddressBytes, Log: log,
	}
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
func (c *serveCommand) tlsConfig() (*tls.Config, error) {
	if c.TLSCert == "" && c.TLSKey == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(c.TLSCert, c.TLSKey)
	if err != nil {
		return nil, fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}, nil
}

// localURL is where this machine reaches a listener.
func localURL(address net.Addr, secure bool) string {
	host, port, _ := net.SplitHostPort(address.String())
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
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
		return slog.New(slog.NewTextHandler(os.Stderr, options))
	}
	return slog.New(slog.NewJSONHandler(os.Stderr, options))
}

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

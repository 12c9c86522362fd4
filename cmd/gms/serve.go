package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/console"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/metrics"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/rest"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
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
		Retention: c.HistoryRetention, Log: log,
	})
	if err != nil {
		return err
	}
	defer documents.Close()

	return c.serve(ctx, parts{st, documents, authenticator, metrics.New(ownVersion(), st, documents), log}, tlsConfig)
}

// parts are what the fronts share.
type parts struct {
	store         *store.Store
	documents     *xdm.Server
	authenticator *auth.Authenticator
	metrics       *metrics.Metrics
	log           *slog.Logger
}

func (c *serveCommand) serve(ctx context.Context, p parts, tlsConfig *tls.Config) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	// The demo's documents name the port, which may be known only now.
	url := listenerURL(listener.Addr(), "127.0.0.1", tlsConfig != nil)
	if err := c.seed(ctx, p.documents, url); err != nil {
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

// localAdmin is the ID under which the holder of the data directory acts.
func (c *serveCommand) localAdmin() string {
	if c.Demo {
		return demo.Owner
	}
	return "sip:admin@" + cmp.Or(c.Domain, "localhost")
}

// leaveWord tells the commands that share the data directory where the server is.
func (c *serveCommand) leaveWord(url string, log *slog.Logger) {
	local := localServer{URL: url, Admin: c.localAdmin()}
	if c.TLSCert != "" {
		local.Certificate = absolute(c.TLSCert)
	}
	// The directory may be read-only, or unused.
	if err := local.leaveIn(c.DataDir); err != nil {
		log.Debug("commands will need --url", "error", err)
	}
}

func (c *serveCommand) routes(ctx context.Context, p parts, notifier *notify.Notifier, web *console.Console) *server.Routes {
	api := &rest.API{
		Documents: p.documents, Authenticate: p.authenticator.Request, Log: p.log,
		MaxBytes: c.Limits.MaxDocumentBytes, MaxImportBytes: 1 << 30, Limits: c.Limits.xml(),
		Watches: &notify.Watches{Documents: p.documents, Max: c.Limits.MaxWatches, Heartbeat: 15 * time.Second, Stopping: ctx.Done()},
	}
	web.Watches = api.Watches
	p.metrics.Follow(api.Watches, notifier)
	return &server.Routes{
		XCAP: &xcap.Handler{
			Backend: p.documents, Authenticate: p.authenticator.Request, Log: p.log,
			PublicURL: c.PublicURL, MaxBytes: c.Limits.MaxDocumentBytes, Limits: c.Limits.xml(), Strict: c.Strict,
		},
		API:       api.Router(),
		Console:   web.Router(),
		Documents: p.documents, Authenticator: p.authenticator, MaxAddressBytes: c.Limits.MaxAddressBytes, Log: p.log, Metrics: p.metrics,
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

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

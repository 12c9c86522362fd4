package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/server/console"
)

func (c *serveCommand) Run(ctx context.Context) error {
	config := c.config()
	err := server.Run(ctx, config, func(at server.Addresses) {
		c.recordAddress(at.URL, config.Log)
		c.greet(at, config.ConsoleLink)
	})
	if _, isUsage := errors.AsType[server.ConfigError](err); isUsage {
		return badUsage{err}
	}
	return err
}

func (c *serveCommand) config() server.Config {
	return server.Config{
		Listen: c.Listen, PublicURL: c.PublicURL, TLSCert: c.TLSCert, TLSKey: c.TLSKey, DatabaseURL: c.DatabaseURL, DataDir: c.DataDir,
		Demo: c.Demo, Load: c.Load, Strict: c.Strict, Domain: c.Domain,
		HistoryRetention: c.HistoryRetention, ServeStale: c.ServeStale, DrainDelay: c.DrainDelay, ProfileListen: c.ProfileListen,
		Identity: c.Identity.config(), TrustLocalKey: c.trustsLocalKey(),
		ConsoleIssuer: c.Console.issuer(c.Identity.Issuer), ConsoleLink: c.consoleLink(),
		SIP: c.SIP.config(), Keys: c.Keys.config(c.Demo), Limits: c.Limits.config(),
		Version: ownVersion(), Log: newLog(c.LogLevel),
	}
}

func (c *serveCommand) trustsLocalKey() bool {
	return c.Identity.Issuer == "" || c.Identity.TrustLocalKey
}

// greet says where the server is, and what to try.
func (c *serveCommand) greet(at server.Addresses, link *console.Link) {
	fmt.Printf("gms is serving at %s (process %d)\n", at.URL, os.Getpid())
	if at.SIP.IsValid() {
		fmt.Println("SIP is at", at.SIP)
	}
	if at.SIPTLS.IsValid() {
		fmt.Println("SIP over TLS is at", at.SIPTLS)
	}
	if c.Demo {
		fmt.Print(c.demoCommands(at.URL))
	}
	c.printConsoleLink(link, at.URL)
}

// newLog writes text for a person at a terminal, and JSON for anything else.
func newLog(level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if isTerminal(os.Stderr) {
		return slog.New(server.WithRequestIDs{Handler: slog.NewTextHandler(os.Stderr, options)})
	}
	return slog.New(server.WithRequestIDs{Handler: slog.NewJSONHandler(os.Stderr, options)})
}

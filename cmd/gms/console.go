package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/server/console"
)

type consoleFlags struct {
	ConsoleClientID     string   `placeholder:"ID" help:"Sign in to the console at the issuer, as this client."`
	ConsoleClientSecret string   `placeholder:"SECRET" help:"That client's secret; none for a public client."`
	ConsoleScope        []string `placeholder:"SCOPE" default:"3gpp:mc:ptt_group_management_service,3gpp:mc:ptt_config_management_service" help:"A scope to ask for beside openid (default: MCPTT group and configuration management)."`
}

func (f consoleFlags) validate(issuer string) error {
	switch {
	case f.ConsoleClientID != "" && issuer == "":
		return errors.New("--console-client-id needs --issuer")
	case f.ConsoleClientSecret != "" && f.ConsoleClientID == "":
		return errors.New("--console-client-secret needs --console-client-id")
	}
	return nil
}

func (c *serveCommand) console(p parts) *console.Console {
	web := &console.Console{
		Documents: p.documents, Authenticator: p.authenticator, Throttle: p.throttle, Log: p.log, PublicURL: c.PublicURL,
		MaxBytes: c.Limits.MaxDocumentBytes, Limits: c.Limits.xml(), LocalKey: c.trustsLocalKey(),
	}
	if f := c.Console; f.ConsoleClientID != "" {
		web.Issuer = &console.Issuer{URL: c.Identity.Issuer, ClientID: f.ConsoleClientID, ClientSecret: f.ConsoleClientSecret, Scopes: f.ConsoleScope}
	}
	// Any other output may be a log, which must hold no secret.
	if c.trustsLocalKey() && isTerminal(os.Stdout) {
		web.Link = console.NewLink(c.administratorToken)
	}
	return web
}

func (c *serveCommand) administratorToken() (string, error) {
	const workingDay = 8 * time.Hour
	key, err := auth.ReadKey(c.DataDir)
	if err != nil {
		return "", err
	}
	return key.Sign(c.localAdmin(), auth.Admin, workingDay)
}

func (c *serveCommand) printConsoleLink(link *console.Link, url string) {
	if link != nil {
		fmt.Printf("# Open the console as %s (once, within %.0f minutes):\n#   %s\n",
			c.localAdmin(), console.LinkLife.Minutes(), link.URL(cmp.Or(c.PublicURL, url)))
	}
}

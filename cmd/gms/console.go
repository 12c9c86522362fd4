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
	ConsoleClientID     string   `placeholder:"ID" help:"The console's client ID at the issuer. With it, people sign in to the console through the issuer."`
	ConsoleClientSecret string   `placeholder:"SECRET" help:"The secret of --console-client-id. Leave it out for a public client."`
	ConsoleScope        []string `placeholder:"SCOPE" default:"3gpp:mc:ptt_group_management_service,3gpp:mc:ptt_config_management_service" help:"A scope that the console requests in addition to openid (default: MCPTT group and configuration management)."`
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

// issuer is nil unless the console signs in at the issuer.
func (f consoleFlags) issuer(url string) *console.Issuer {
	if f.ConsoleClientID == "" {
		return nil
	}
	return &console.Issuer{URL: url, ClientID: f.ConsoleClientID, ClientSecret: f.ConsoleClientSecret, Scopes: f.ConsoleScope}
}

// consoleLink is nil unless the output is a terminal. Any other may be a log, which must hold no secret.
func (c *serveCommand) consoleLink() *console.Link {
	if !c.trustsLocalKey() || !isTerminal(os.Stdout) {
		return nil
	}
	return console.NewLink(c.administratorToken)
}

func (c *serveCommand) administratorToken() (string, error) {
	const workingDay = 8 * time.Hour
	key, err := auth.ReadKey(c.DataDir)
	if err != nil {
		return "", err
	}
	return key.SignFor(systemUser(), c.localAdmin(), auth.Admin, workingDay)
}

func (c *serveCommand) printConsoleLink(link *console.Link, url string) {
	if link != nil {
		fmt.Printf("# Open the console as %s (once, within %.0f minutes):\n#   %s\n",
			c.localAdmin(), console.LinkLife.Minutes(), link.URL(cmp.Or(c.PublicURL, url)))
	}
}

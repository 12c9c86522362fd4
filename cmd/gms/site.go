package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mcx-gms/gms/api/client"
)

type siteCommand struct {
	Show siteShowCommand `cmd:"" help:"Show the domain, the addresses that radios are given, and which still need a real value."`
	Edit siteEditCommand `cmd:"" help:"Change the addresses that radios are given."`
}

// siteSetting is one of client.Addresses: its JSON name, and how the command line shows and sets it.
type siteSetting struct{ name, title, flag, placeholder, value string }

func siteSettings(a client.Addresses) []siteSetting {
	return []siteSetting{
		{"serverUrl", "This server", "--server-url", "URL", a.ServerURL},
		{"callServer", "Call server", "--call-server", "SIP-URI", a.CallServer},
		{"authorizationEndpoint", "Authorization endpoint", "--authorization-endpoint", "URL", a.AuthorizationEndpoint},
		{"tokenEndpoint", "Token endpoint", "--token-endpoint", "URL", a.TokenEndpoint},
		{"kmsUrl", "Key management server", "--kms-url", "URL", a.KMSURL},
		{"plmn", "Home network (PLMN)", "--plmn", "DIGITS", a.PLMN},
	}
}

// showNeeds lists what a real radio still lacks, each with the command that sets it.
func (f *serverFlags) showNeeds(needs []client.Need) {
	if len(needs) == 0 {
		return
	}
	fmt.Println("\nStill to set before a real radio can work:")
	for _, need := range needs {
		showLine("  %s", need.Message)
		for _, setting := range siteSettings(client.Addresses{}) {
			if setting.name == need.Setting {
				showLine("      %s", f.commandLine("site", "edit", setting.flag, setting.placeholder))
			}
		}
	}
}

type siteShowCommand struct {
	jsonFlag
	serverFlags
}

func (*siteShowCommand) Help() string {
	return `Example:

	gms site show --json`
}

func (c *siteShowCommand) Run(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	site, err := server.Site(ctx)
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(site)
	}
	rows := [][]string{{"Domain", cmp.Or(site.Domain, "none, until gms init has run")}}
	for _, setting := range siteSettings(site.Addresses) {
		rows = append(rows, []string{setting.title, setting.value})
	}
	if err := showTable(slices.DeleteFunc(rows, hasNoValue)); err != nil {
		return err
	}
	c.showNeeds(site.Needs)
	return nil
}

// A variable that was set for gms serve must not change an address that the command does not name.
type siteEditCommand struct {
	ServerURL             string `env:"-" placeholder:"URL" help:"The URL at which radios reach this server."`
	CallServer            string `env:"-" placeholder:"URI" help:"The SIP URI of the call server."`
	AuthorizationEndpoint string `env:"-" placeholder:"URL" help:"The identity server's authorization endpoint."`
	TokenEndpoint         string `env:"-" placeholder:"URL" help:"The identity server's token endpoint."`
	KMSURL                string `env:"-" name:"kms-url" placeholder:"URL" help:"The key management server."`
	PLMN                  string `env:"-" name:"plmn" placeholder:"DIGITS" help:"The home network's country and network code, such as 23415."`
	jsonFlag
	serverFlags
}

func (*siteEditCommand) Help() string {
	return `It changes the default initial configuration, and only the addresses that are given. Examples:

	gms site edit --server-url https://gms.example.org
	gms site edit --call-server sip:mcptt@example.org --plmn 23415`
}

func (c *siteEditCommand) Run(ctx context.Context) error {
	change := client.Addresses{
		ServerURL: c.ServerURL, CallServer: c.CallServer, AuthorizationEndpoint: c.AuthorizationEndpoint,
		TokenEndpoint: c.TokenEndpoint, KMSURL: c.KMSURL, PLMN: c.PLMN,
	}
	if change == (client.Addresses{}) {
		return badUsage{errors.New("no address was given; see gms site edit --help")}
	}
	server, err := c.connect()
	if err != nil {
		return err
	}
	site, written, err := server.ChangeSite(ctx, change)
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(struct {
			client.Site
			Warnings []string `json:"warnings,omitempty"`
			Change   int64    `json:"change,omitempty"`
			Undo     string   `json:"undo,omitempty"`
		}{site, written.Warnings, c.change, c.undoHint()})
	}
	showWarnings(written.Warnings)
	stored := siteSettings(site.Addresses)
	for i, given := range siteSettings(change) {
		if given.value != "" {
			showLine("%s is now %s", given.title, stored[i].value)
		}
	}
	showUndo(c.undoHint())
	c.showNeeds(site.Needs)
	return nil
}

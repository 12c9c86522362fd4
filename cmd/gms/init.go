package main

import (
	"context"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
)

// What init stores is never overwritten, so it takes nothing from variables that were set for gms serve.
type initCommand struct {
	Domain      string `env:"-" required:"" placeholder:"DOMAIN" help:"The domain that bare IDs, such as ann or 1001, take from now on."`
	CallServer  string `env:"-" placeholder:"URI" help:"The SIP URI of the call server."`
	IdentityURL string `env:"-" placeholder:"URL" help:"The identity server, whose endpoints are /authorize and /token below this."`
	KMSURL      string `env:"-" name:"kms-url" placeholder:"URL" help:"The key management server."`
	jsonFlag
	serverFlags
}

func (*initCommand) Help() string {
	return `It stores the configuration that radios start from, and the templates responder and dispatcher. It overwrites nothing, so it is safe to run again. ` +
		`From then on, only administrators and users whose template allows it create groups. Examples:

	gms init --domain example.org
	gms init --domain example.org --call-server sip:mcptt@example.org --identity-url https://id.example.org`
}

func (c *initCommand) Run(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	report, err := server.Init(ctx, client.Init{Domain: c.Domain, CallServer: c.CallServer, IdentityURL: c.IdentityURL, KMSURL: c.KMSURL})
	if err != nil {
		return err
	}
	if c.JSON {
		return showJSON(struct {
			client.InitReport
			Change int64  `json:"change,omitempty"`
			Undo   string `json:"undo,omitempty"`
		}{report, c.change, c.undoHint()})
	}
	showWarnings(report.Warnings)
	showStored(report)
	showUndo(c.undoHint())
	c.showNeeds(report.Site.Needs)
	if err := showOthersGroups(report); err != nil {
		return err
	}
	fmt.Println()
	showLine("Next, bring in your people and groups: %s", c.commandLine("import", "crew.xlsx"))
	return nil
}

func showStored(report client.InitReport) {
	if len(report.Created) == 0 {
		showLine("Nothing changed: %s is set up already.", report.Site.Domain)
		return
	}
	showLine("Set up %s: a bare ID such as ann now means sip:ann@%[1]s.", report.Site.Domain)
	for _, address := range report.Created {
		showLine("  stored %s", documentInWords(address))
	}
	for _, address := range report.Kept {
		showLine("  kept %s, which was there", documentInWords(address))
	}
}

func showOthersGroups(report client.InitReport) error {
	if report.OthersGroupCount == 0 {
		return nil
	}
	fmt.Println()
	showLine("Others own %s. An owner can add anyone, and so put its group on any radio:", quantity(report.OthersGroupCount, "group"))
	rows := [][]string{{"", "GROUP", "OWNER"}}
	for _, g := range report.OthersGroups {
		rows = append(rows, []string{"", g.ID, g.Owner})
	}
	if more := report.OthersGroupCount - len(report.OthersGroups); more > 0 {
		rows = append(rows, []string{"", fmt.Sprintf("and %d more", more)})
	}
	return showTable(rows)
}

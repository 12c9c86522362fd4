package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
)

const demoTokens = `
# Paste these into another terminal. Tokens, for a member and an administrator:
TOKEN=$({token} --user {user})
ADMIN=$({token} --user {owner} --role admin)
`

const demoIssuerTokens = `
# Set TOKEN to your issuer's token for {user}, and ADMIN to an administrator's.
`

// A container knows neither its name nor its published port.
const demoInContainer = `# For a token: docker exec CONTAINER gms token --user ` + demo.UserA + "\n"

const demoRequests = `
# The member fetches its group:
GROUP={url}{address}
{curl} -H "Authorization: Bearer $TOKEN" "$GROUP"

# The administrator adds a member:
{curl} -i -X PUT -H "Authorization: Bearer $ADMIN" -H 'Content-Type: application/xcap-el+xml' \
  "$GROUP/~~/group/list-service/list/entry%5B@uri=%22sip:user-d@mcx.example.org%22%5D" \
  -d '<entry uri="sip:user-d@mcx.example.org"/>'

# What may the member do there? Look for allow-MCPTT-emergency-call:
{curl} -H "Authorization: Bearer $TOKEN" {url}/api/v1/groups/{group}/permissions/{user}
`

// demoCommands returns shell commands that work as they are, from any folder.
func (c *serveCommand) demoCommands(url string) string {
	text, curl := demoIssuerTokens+demoRequests, "curl -sS"
	if os.Getpid() == 1 {
		return demoInContainer
	} else if c.trustsLocalKey() {
		text = demoTokens + demoRequests
	}
	if c.TLSCert != "" {
		curl += " --cacert " + shellQuote(absolute(c.TLSCert))
	}
	return strings.NewReplacer(
		"{token}", ownCommand()+" token --data-dir "+shellQuote(absolute(c.DataDir)), "{curl}", curl,
		"{url}", url, "{address}", xcap.RootPath+"/"+groups.Ref(demo.GroupA).Path(),
		"{group}", demo.GroupA, "{user}", demo.UserA, "{owner}", demo.Owner,
	).Replace(text)
}

// ownCommand returns how to start this program again.
func ownCommand() string {
	path, err := os.Executable()
	if err != nil {
		return "gms"
	}
	// go run keeps its binary in a folder that nobody would want to type.
	if _, err := os.Stat("cmd/gms"); err == nil && strings.Contains(path, "go-build") {
		return "go -C " + shellQuote(absolute(".")) + " run ./cmd/gms"
	}
	return shellQuote(path)
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

var plainWord = regexp.MustCompile(`^[\w./:@-][\w./:@=-]*$`)

func shellQuote(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

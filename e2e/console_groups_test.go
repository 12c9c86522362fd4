package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func allowsAndUndoes(t *testing.T, b *tab) {
	const action = "allow-MCPTT-emergency-call"
	api := b.server.asAdmin()
	b.signIn(admin, "admin").inspect("groups").visit(consolePath(demoD)).press("Permissions", 200).inspect("matrix")

	b.focus(fmt.Sprintf("td[data-action=%q][data-user=%q] button", action, userB), "No")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.shows("No rule that applies to the user grants it").inspect("reason")
	b.press("alone", 200).inspect("rule").press("Review change", 200).shows("1 member gains emergency call").inspect("preview")
	api.permissions(t, demoD, userB).denies(t, action, "not-granted", 0)

	b.press("Save", 200).inspect("rules")
	if !api.permissions(t, demoD, userB).Actions[action].Allowed {
		t.Fatal("user B may still not place an emergency call")
	}
	api.permissions(t, demoD, userA).denies(t, action, "not-granted", 0)

	b.press("History", 200).inspect("history").press("Restore", 200).shows("1 member loses emergency call").inspect("restore")
	b.press("Cancel", 200).press("Undo", 200).press("Undo the change", 200).shows("Undo of change")
	api.permissions(t, demoD, userB).denies(t, action, "not-granted", 0)
}

func editsBesideAnother(t *testing.T, b *tab) {
	b.signIn(admin, "admin").visit(consolePath(demoA))
	evaluate[bool](b, "window.neverReloaded = true")
	b.putMember(demoA, stranger, "Sam")
	eventually(t, "the open page shows another's change", func() bool { return strings.Contains(b.text(), stranger) })
	if !evaluate[bool](b, "window.neverReloaded === true") {
		t.Error("the page was reloaded")
	}

	b.visit(consolePath(demoA)).fill("User ID", callServer).fill("Name", hostileName)
	b.putMember(demoA, owner, "Olga")
	b.press("Review and add", 409).shows("Someone else changed", owner).inspect("conflict")
	b.press("Review again", 200).press("Save", 200).shows(hostileName, "Olga").inspect("members")
	b.stored(demoA).contains(t, callServer, "script", "Olga")

	b.press("Permissions", 200).shows(hostileName).inspect("matrix-names")
	b.press("Settings", 200).inspect("settings").press("XML", 200).inspect("xml")
	b.visit("/console/new").inspect("new")
}

func signsInAsAMember(_ *testing.T, b *tab) {
	b.visit("/console/").shows("Sign in").inspect("sign-in")
	b.signIn(userA).shows(demoA).visit("/console/users/" + url.PathEscape(userA)).shows(demoD).inspect("user")
	for _, path := range []string{"/console/import", consolePath(demoA) + "/history"} {
		b.load(403, chromedp.Navigate(b.server.url+path))
	}
	b.inspect("refusal")

	b.focus("button", "Sign out")
	b.load(200, chromedp.KeyEvent(kb.Enter)).visit(consolePath(demoA)).shows("Access token")
}

package e2e

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestConsoleFormsInABrowser(t *testing.T) {
	t.Parallel()
	inNewTab(t, startBrowser(t), onSQLite(t).start(t, "--demo"), func(t *testing.T, b *tab) {
		leavesTheMatrixInOneStep(t, b.signIn(admin, "admin"))
		keepsAnArcAcrossASignIn(t, b)
	})
}

func leavesTheMatrixInOneStep(t *testing.T, b *tab) {
	b.visit(consolePath(demoA)+"/permissions").focus(".verdict", "")
	for _, step := range []struct{ key, focused string }{
		{kb.ArrowLeft, ".matrix tr:first-child .who a"},
		{kb.ArrowDown, ".matrix tr:nth-child(2) .who a"},
		{kb.ArrowRight, ".matrix tr:nth-child(2) .verdict"},
		{kb.Tab, ":not(.matrix *)"},
	} {
		b.do(chromedp.KeyEvent(step.key))
		if !evaluate[bool](b, `document.activeElement.matches("`+step.focused+`")`) {
			t.Fatalf("the focus is not on %s", step.focused)
		}
	}
}

func keepsAnArcAcrossASignIn(t *testing.T, b *tab) {
	b.visit(consolePath(demoA)+"/settings").press("Review changes", 200).shows("Nothing was changed")
	b.press("Add arc to Permitted", 200).fill("latitude", "45").fill("longitude", "-90").
		fill("radius", "1500").fill("start angle", "0").fill("width of the arc", "360").inspect("settings-arc")

	evaluate[bool](b, `fetch("/console/sign-out", {method: "POST", body: new URLSearchParams(new FormData(document.querySelector(".account")))}).then(() => signedOut = true), true`)
	eventually(t, "the session ends", func() bool { return evaluate[bool](b, `"signedOut" in window`) })
	b.load(401, chromedp.KeyEvent(kb.Enter)).shows("You are signed out").inspect("kept-form")

	// Another tab shares the cookies, as this request does.
	token, err := b.server.token(admin, "admin")
	must(t, err)
	evaluate[bool](b, `fetch("/console/sign-in", {method: "POST", body: new URLSearchParams({token: "`+token+`"})}).then(() => signedIn = true), true`)
	eventually(t, "the session starts", func() bool { return evaluate[bool](b, `"signedIn" in window`) })
	b.press("Send as "+admin, 200).shows("Save this change?").press("Save", 200).shows("Saved")
	b.stored(demoA).contains(t, "EllipsoidArcArea", "4194304", "12582912")
}

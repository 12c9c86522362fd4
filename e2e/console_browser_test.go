package e2e

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mcx-gms/gms/internal/testenv"
)

const (
	desktopWidth, phoneWidth = 1280, 360
	screenHeight             = 580
)

// startBrowser starts a Chromium that can reach nothing but 127.0.0.1.
func startBrowser(t *testing.T) context.Context {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.Tool(t, "chromium")),
		chromedp.DisableGPU,
		chromedp.Env("TZ=Asia/Kolkata"),                // 5:30 ahead of UTC all year
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root, it does not start with one
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	allocator, stop := chromedp.NewExecAllocator(t.Context(), options...)
	t.Cleanup(stop)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(closeBrowser)
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	return browser
}

// tab is one user's window on a server. An error in its console fails the test.
type tab struct {
	t      *testing.T
	ctx    context.Context
	server *server
	// refusals are the statuses that the test has provoked, each of which Chromium logs.
	refusals []int
}

func inNewTab(t *testing.T, browser context.Context, s *server, walk func(*testing.T, *tab)) {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewBrowserContext())
	t.Cleanup(closeTab)
	b := &tab{t: t, ctx: ctx, server: s}
	messages := chromedp.Console(ctx)
	b.do(chromedp.EmulateViewport(desktopWidth, screenHeight))
	walk(t, b)

	// Not in a cleanup, which runs after the server's end has broken the page's stream.
	// Messages keep their order, so this one follows all that the pages caused.
	const last = "the test is over"
	evaluate[bool](b, fmt.Sprintf("console.log(%q), true", last))
	for message, err := range messages {
		if must(t, err); message.Text == last {
			return
		}
		b.judge(message)
	}
}

func (b *tab) judge(message chromedp.ConsoleMessage) {
	provoked := slices.IndexFunc(b.refusals, func(status int) bool {
		return message.Source == "network" && strings.Contains(message.Text, fmt.Sprintf("a status of %d ", status))
	})
	if provoked >= 0 {
		b.refusals = slices.Delete(b.refusals, provoked, provoked+1)
	} else if message.Type == chromedp.ConsoleError || message.IsException() || message.Source == "security" {
		b.t.Errorf("the browser's console, at %s: %s", message.URL, message.Text)
	}
}

func outcomeOf[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func evaluate[T any](b *tab, script string) T {
	b.t.Helper()
	return outcomeOf(b, chromedp.Evaluate[T](script))
}

func (b *tab) do(action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	outcomeOf(b, action)
}

// load waits for the page that an action leads to.
func (b *tab) load(status int, action chromedp.Action[chromedp.Void]) *tab {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, action)
	if err != nil {
		b.t.Fatal(err)
	}
	if int(response.Status) != status {
		b.t.Fatalf("%s has the status %d, not %d:\n%s", response.URL, response.Status, status, b.text())
	}
	if status >= 400 {
		b.refusals = append(b.refusals, status)
	}
	return b
}

func consolePath(groupID string) string { return "/console/groups/" + url.PathEscape(groupID) }

func (b *tab) visit(path string) *tab {
	b.t.Helper()
	return b.load(200, chromedp.Navigate(b.server.url+path))
}

func (b *tab) signIn(user string, roles ...string) *tab {
	b.t.Helper()
	token, err := b.server.token(user, roles...)
	if err != nil {
		b.t.Fatal(err)
	}
	return b.visit("/console/").fill("Access token", token).press("Sign in", 200)
}

// focus finds a control as a person does: by its label or its words, whole or else in part.
func (b *tab) focus(kinds, name string) {
	b.t.Helper()
	found := evaluate[bool](b, fmt.Sprintf(`{
		const wanted = %q, all = [...document.querySelectorAll(%q)].filter((e) => e.checkVisibility());
		const name = (e) => (e.ariaLabel || (e.labels?.[0] ?? e).textContent).replace(/\s+/g, " ").trim();
		const control = all.find((e) => name(e) === wanted) ?? all.find((e) => name(e).includes(wanted));
		control?.focus();
		document.activeElement === control;
	}`, name, kinds))
	if !found {
		b.t.Fatalf("the keyboard reaches no %q in:\n%s", name, b.text())
	}
}

// press follows a link or sends a form, by keyboard.
func (b *tab) press(name string, status int) *tab {
	b.t.Helper()
	b.focus("main a, main button", name)
	return b.load(status, chromedp.KeyEvent(kb.Enter))
}

// toggle ticks a box or opens a section.
func (b *tab) toggle(name string) *tab {
	b.t.Helper()
	b.focus("input, summary", name)
	b.do(chromedp.KeyEvent(" "))
	return b
}

func (b *tab) fill(label, value string) *tab {
	b.t.Helper()
	b.focus("input, textarea", label)
	if !evaluate[bool](b, fmt.Sprintf(`document.activeElement.select(), document.execCommand("insertText", false, %q)`, value)) {
		b.t.Fatalf("%q takes no text", label)
	}
	return b
}

// choose picks an option of a menu by typing its text.
func (b *tab) choose(label, option string) *tab {
	b.t.Helper()
	b.focus("select", label)
	b.do(chromedp.KeyEvent(option))
	return b
}

func (b *tab) text() string {
	b.t.Helper()
	return evaluate[string](b, "document.body.innerText")
}

func (b *tab) shows(parts ...string) *tab {
	b.t.Helper()
	text := b.text()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			b.t.Fatalf("the page lacks %q:\n%s", part, text)
		}
	}
	return b
}

// inspect holds a page to what all must meet, and saves its pictures in GMS_TEST_SCREENSHOTS.
func (b *tab) inspect(name string) *tab {
	b.t.Helper()
	b.photograph(name)
	b.do(chromedp.EmulateViewport(phoneWidth, screenHeight))
	faults := evaluate[[]string](b, `{
		const all = (selector) => [...document.querySelectorAll(selector)], page = document.documentElement;
		const labelled = (e) => e.labels.length || e.ariaLabel || e.hasAttribute("aria-labelledby");
		[
			...(page.scrollWidth > page.clientWidth ? ["it is " + page.scrollWidth + " pixels wide on a phone"] : []),
			...all("input:not([type=hidden]), select, textarea").filter((e) => !labelled(e)).map((e) => "no label: " + e.outerHTML),
			...all("script:not([src])").map((e) => "text became markup: " + e.outerHTML),
		];
	}`)
	for _, fault := range faults {
		b.t.Errorf("the page %s: %s", name, fault)
	}
	b.photograph(name + "-phone")
	b.do(chromedp.EmulateViewport(desktopWidth, screenHeight))
	return b
}

func (b *tab) photograph(name string) {
	b.t.Helper()
	if dir := os.Getenv("GMS_TEST_SCREENSHOTS"); dir != "" {
		writeFile(b.t, dir, name+".png", string(outcomeOf(b, chromedp.FullScreenshot(100))))
	}
}

package console

import (
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

const signOutPath = RootPath + "/sign-out"

func (c *Console) signInRoutes(router chi.Router) {
	router.Get(signInPath, c.open(func(w http.ResponseWriter, r request) error {
		return c.showSignIn(w, r, r.URL.Query().Get("next"), nil)
	}))
	router.Post(signInPath, c.open(c.signInWithToken))
	router.Post(signOutPath, c.page(c.signOut))
	router.Get(linkPath, c.open(c.signInWithLink))
	if c.Issuer != nil {
		router.Get(signInPath+"/issuer", c.open(c.leaveForIssuer))
		router.Get(callbackPath, c.open(c.returnFromIssuer))
	}
}

// askToSignIn comes back to the page asked for, or to that of a form, which cannot be kept.
func askToSignIn(w http.ResponseWriter, r *http.Request) {
	next, notice := r.URL.RequestURI(), ""
	if r.Method == http.MethodPost {
		next, notice = homePath, "You are signed out, so nothing was changed."
		if from, err := url.Parse(r.Referer()); err == nil {
			next = ownPage(from.RequestURI())
		}
	}
	_ = redirect(w, request{Request: r}, signInURL(next), notice) // it never fails
}

func signInURL(next string) string {
	if next == homePath {
		return signInPath
	}
	return signInPath + "?next=" + url.QueryEscape(next)
}

// finishSignIn redirects even after a failure, so that no page has a secret in its address.
func (c *Console) finishSignIn(w http.ResponseWriter, r request, next string, failure error) error {
	if failure == nil {
		return redirect(w, r, ownPage(next), c.signedInNotice(r))
	}
	refused := refusal.Of(failure)
	c.Log.WarnContext(r.Context(), "a sign-in to the console failed", "reason", refused.Message, "error", refused.Cause)
	return redirect(w, r, signInURL(ownPage(next)), "You are not signed in: "+refused.Message+".")
}

// ownPage returns an address if it is one of the console's, and otherwise the first page.
func ownPage(address string) string {
	const longest = 2000 // it must fit a cookie
	u, err := url.Parse(address)
	if err != nil || len(address) > longest || !strings.HasPrefix(address, homePath) || strings.Contains(address, `\`) ||
		!strings.HasPrefix(path.Clean(u.Path)+"/", homePath) {
		return homePath
	}
	return address
}

type signInPage struct {
	Next, Problem    string
	Issuer, LocalKey bool
}

// showSignIn offers the ways to sign in, and says why the last attempt failed.
func (c *Console) showSignIn(w http.ResponseWriter, r request, next string, failure error) error {
	page, status := signInPage{Next: ownPage(next), Issuer: c.Issuer != nil, LocalKey: c.LocalKey}, http.StatusOK
	if failure != nil {
		refused := refusal.Prepare(w, r.Request, c.Log, failure)
		page.Problem, status = refused.Message, refused.Kind.Status()
	}
	return render(c, w, r, status, "signin", "Sign in", page)
}

func (c *Console) signInWithToken(w http.ResponseWriter, r request) error {
	if err := c.readForm(w, r.Request, smallForm); err != nil {
		return err
	}
	next := r.PostForm.Get("next")
	// A terminal may have wrapped it.
	token := strings.TrimPrefix(strings.Join(strings.Fields(r.PostForm.Get("token")), ""), "Bearer")
	if err := c.startSession(w, r.Request, token); err != nil {
		return c.showSignIn(w, r, next, err)
	}
	return redirect(w, r, ownPage(next), c.signedInNotice(r))
}

func (c *Console) signOut(w http.ResponseWriter, r request) error {
	c.storeSession(w, r.Request, "", 0)
	if c.cookieValue(r.Request, keptCookie) != "" {
		http.SetCookie(w, c.cookie(r.Request, keptCookie, "", 0))
	}
	return redirect(w, r, signInPath, "You have signed out.")
}

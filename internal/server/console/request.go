package console

import (
	"crypto/hmac"
	"errors"
	"io"
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
)

// request is a request whose sender is known.
type request struct {
	*http.Request
	who auth.Identity
	// revision is no newer than anything that the page shows, so that it can follow the log from there.
	revision int64
	// domain is the site's; "" until the server is set up.
	domain string
	// kmsWarning says that the server has no key management server, or is "".
	kmsWarning string
	may        abilities
}

// param returns a part of the path, unescaped once.
func (r request) param(name string) string {
	value, _ := url.PathUnescape(chi.URLParam(r.Request, name)) // net/http has refused bad escapes
	return value
}

// group returns the ID of the group in the path.
func (r request) group() string { return r.param("id") }

// page serves a signed-in user, and sends any other to sign in. It keeps a form that cannot be taken yet.
func (c *Console) page(serve func(http.ResponseWriter, request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		who, err := c.identify(r)
		known := request{Request: r, who: who, revision: c.Documents.Stats().Revision}
		if err == nil && r.URL.Path != signOutPath {
			err = c.learnAbout(&known)
		}
		if who.Name() != "" && r.URL.Path == signOutPath {
			err = nil // neither a limit, a suspension nor an outage keeps anybody signed in
		}
		switch {
		case (isSignedOut(err) || passesByItself(err)) && mayKeep(known):
			err = c.keepUnread(w, known, err)
		case isSignedOut(err):
			askToSignIn(w, r)
			return
		case err == nil && r.Method == http.MethodPost:
			err = c.serveForm(w, known, serve)
		case err == nil:
			err = serve(w, known)
		}
		if err != nil {
			c.refuse(w, known, err)
		}
	}
}

// open serves anyone.
func (c *Console) open(serve func(http.ResponseWriter, request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := serve(w, request{Request: r}); err != nil {
			c.refuse(w, request{Request: r}, err)
		}
	}
}

// smallForm is the size of a form that anybody may send at any time.
const smallForm = 64 << 10

// formLimit allows for escaping, which may triple a document.
func (c *Console) formLimit() int64 { return 3*int64(c.Documents.Config().MaxBytes) + 1<<20 }

// serveForm serves a form that one of this session's pages has sent, or that was kept for its user.
func (c *Console) serveForm(w http.ResponseWriter, r request, serve func(http.ResponseWriter, request) error) error {
	if err := c.readForm(w, r.Request, c.formLimit()); err != nil {
		return err
	}
	if hmac.Equal([]byte(r.PostForm.Get("csrf")), []byte(formToken(c.sessionToken(r.Request)))) || c.isKeptForm(r) {
		r.PostForm.Del(authorField) // a page that repeats the form names its own user
		return serve(w, r)
	}
	stale := refusal.Forbidden.New("this form is from before you last signed in; reload its page and send it again")
	if mayKeep(r) {
		return c.keep(w, r, stale)
	}
	return stale
}

func (c *Console) readForm(w http.ResponseWriter, r *http.Request, limit int64) error {
	if c.crossOrigin.Check(r) != nil {
		return refusal.Forbidden.New("this form was sent from another site, so nothing was changed")
	}
	r.Body = http.MaxBytesReader(w, r.Body, limit)
	err := r.ParseForm()
	if err == nil {
		// All of it may stay in memory, so no file is left to remove.
		err = r.ParseMultipartForm(limit)
	}
	if err == nil {
		_, err = io.Copy(io.Discard, r.Body) // a body gets its turn at its end
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refusal.TooLarge.New("the form is over the limit of %d bytes", limit)
	} else if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		return refusal.BadRequest.New("the form cannot be read; reload its page and send it again").Unless(err)
	}
	return nil
}

type errorPage struct {
	Status  int
	Message string
}

func (c *Console) refuse(w http.ResponseWriter, r request, err error) {
	refused := refusal.Prepare(w, r.Request, c.Log, err)
	status := refused.Kind.Status()
	if render(c, w, r, status, "error", http.StatusText(status), errorPage{status, refused.Message}) != nil {
		http.Error(w, refused.Message, status)
	}
}

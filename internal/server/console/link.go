package console

import (
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	linkPath = signInPath + "/link"
	// LinkLife is how long a Link may wait to be used.
	LinkLife = 15 * time.Minute
)

// Link signs one browser in. Only the process that made it knows it.
type Link struct {
	secret  string
	expires time.Time
	used    atomic.Bool
	token   func() (string, error)
}

// NewLink returns a link that asks for its token when it is used.
func NewLink(token func() (string, error)) *Link {
	return &Link{secret: rand.Text(), expires: time.Now().Add(LinkLife), token: token}
}

// URL has the secret in its query, which the access log leaves out.
func (l *Link) URL(server string) string { return server + linkPath + "?key=" + l.secret }

func (l *Link) redeem(secret string) (string, error) {
	if l == nil || subtle.ConstantTimeCompare([]byte(secret), []byte(l.secret)) != 1 || time.Now().After(l.expires) || l.used.Swap(true) {
		return "", refusal.InvalidToken.New("this link has been used or has expired; sign in with a token")
	}
	return l.token()
}

func (c *Console) signInWithLink(w http.ResponseWriter, r request) error {
	w.Header().Set("Referrer-Policy", "no-referrer")
	if r.Method == http.MethodHead {
		return nil // a link's preview must not use it up
	}
	token, err := c.Link.redeem(r.URL.Query().Get("key"))
	if err == nil {
		err = c.startSession(w, r.Request, token)
	} else if _, signedOut := c.identify(r.Request); signedOut == nil {
		err = nil // the same browser has opened it again
	}
	return c.finishSignIn(w, r, homePath, err)
}

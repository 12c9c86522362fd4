package console

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
)

// A session is its access token, so every replica can verify it. A browser drops
// a cookie of over 4 KiB, so a long token takes several.
const (
	sessionPartBytes = 3800
	sessionParts     = 4
)

func sessionCookie(part int) string {
	if part == 0 {
		return "gms-session"
	}
	return "gms-session-" + strconv.Itoa(part)
}

func (c *Console) secure(r *http.Request) bool {
	return r.TLS != nil || strings.HasPrefix(strings.ToLower(c.PublicURL), "https:")
}

// cookie returns one that lasts for a time, or with none removes it.
func (c *Console) cookie(r *http.Request, name, value string, life time.Duration) *http.Cookie {
	// Strict would withhold it on the way back from the issuer.
	cookie := &http.Cookie{Name: name, Value: value, Path: homePath, MaxAge: -1, HttpOnly: true, SameSite: http.SameSiteLaxMode}
	if life > 0 {
		cookie.MaxAge = max(1, int(life.Seconds()))
	}
	if c.secure(r) {
		// The prefix keeps a sibling domain from planting one.
		cookie.Name, cookie.Path, cookie.Secure = "__Host-"+name, "/", true
	}
	return cookie
}

func (c *Console) cookieValue(r *http.Request, name string) string {
	cookie, err := r.Cookie(c.cookie(r, name, "", 0).Name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (c *Console) sessionToken(r *http.Request) (token string) {
	for part := range sessionParts {
		token += c.cookieValue(r, sessionCookie(part))
	}
	return token
}

func (c *Console) identify(r *http.Request) (auth.Identity, error) {
	token := c.sessionToken(r)
	if token == "" {
		return auth.Identity{}, refusal.NoCredentials.New("sign in first")
	}
	who, err := c.Authenticator.Token(r.Context(), token)
	if err == nil {
		err = c.Throttle.Admit(r.Context(), who)
	}
	if err == nil {
		err = c.Documents.Screen(r.Context(), who)
	}
	return who, err
}

func (c *Console) startSession(w http.ResponseWriter, r *http.Request, token string) error {
	if len(token) > sessionParts*sessionPartBytes {
		return refusal.TooLarge.New("the token is over the %d bytes that the console's cookies hold", sessionParts*sessionPartBytes)
	}
	who, err := c.Authenticator.Token(r.Context(), token)
	if err == nil {
		err = c.Documents.Screen(r.Context(), who)
	}
	if err != nil {
		return err
	}
	c.storeSession(w, r, token, max(time.Until(who.Expires), time.Second))
	return nil
}

// storeSession also removes what a longer token has left. With no token it ends the session.
func (c *Console) storeSession(w http.ResponseWriter, r *http.Request, token string, life time.Duration) {
	for part := range sessionParts {
		name, size := sessionCookie(part), min(len(token), sessionPartBytes)
		if size > 0 {
			http.SetCookie(w, c.cookie(r, name, token[:size], life))
		} else if c.cookieValue(r, name) != "" {
			http.SetCookie(w, c.cookie(r, name, "", 0))
		}
		token = token[size:]
	}
}

// formToken is what a session's forms carry. Another site cannot work it out, and it does not give the token away.
func formToken(sessionToken string) string {
	mac := hmac.New(sha256.New, []byte(sessionToken))
	mac.Write([]byte("gms console form"))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

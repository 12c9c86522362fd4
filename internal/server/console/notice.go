package console

import (
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xdm"
)

const noticeCookie = "gms-notice"

// notice is what a page shows once, after a form has led to it.
type notice struct {
	Text string
	// Undo is the ID of the change that the user is offered to undo, or 0.
	Undo int64
}

// redirect sends the browser to a page, which shows the text once.
func redirect(w http.ResponseWriter, r request, to, text string) error {
	return notice{Text: text}.redirect(w, r, to)
}

// redirectWithUndo is redirect after a request that made one change, which an administrator is offered to undo.
func redirectWithUndo(w http.ResponseWriter, r request, to, text string) error {
	n := notice{Text: text}
	if r.may.Undo {
		n.Undo = xdm.ReceiptOf(r.Context()).Change
	}
	return n.redirect(w, r, to)
}

func (n notice) redirect(w http.ResponseWriter, r request, to string) error {
	if n.Text != "" {
		// A browser drops a cookie of over 4 KiB.
		const mostBytes = 2100
		if len(n.Text) > mostBytes {
			n.Text = strings.ToValidUTF8(n.Text[:mostBytes], "") + "…"
		}
		value := base64.RawURLEncoding.EncodeToString([]byte(n.Text))
		if n.Undo != 0 {
			value += "." + strconv.FormatInt(n.Undo, 10)
		}
		http.SetCookie(w, noticeFor(r, value, 60))
	}
	w.Header().Set("Location", to)
	w.WriteHeader(http.StatusSeeOther)
	return nil
}

func takeNotice(w http.ResponseWriter, r request) notice {
	cookie, err := r.Cookie(noticeCookie)
	// A page that refreshes itself must not take the notice meant for another.
	if err != nil || r.Header.Get("X-Refresh") != "" {
		return notice{}
	}
	http.SetCookie(w, noticeFor(r, "", -1))
	encoded, change, _ := strings.Cut(cookie.Value, ".")
	// A damaged notice is just not shown whole.
	text, _ := base64.RawURLEncoding.DecodeString(encoded)
	undo, _ := strconv.ParseInt(change, 10, 64)
	return notice{string(text), undo}
}

func noticeFor(r request, value string, seconds int) *http.Cookie {
	return &http.Cookie{
		Name: noticeCookie, Value: value, Path: homePath, MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.TLS != nil || strings.HasPrefix(r.Header.Get("Origin"), "https:"),
	}
}

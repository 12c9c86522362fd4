package console

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

// A form that cannot be taken yet comes back as the hidden fields of a page, whose button sends it again.
// The server stores nothing, so any replica takes it. The user signs in in another tab meanwhile.
const (
	// keptCookie holds the secret behind that page's form token, since the next session is not known yet.
	keptCookie = "gms-kept"
	// keptLife is that of the secret. A form that is sent later is kept once more.
	keptLife = time.Hour
	// authorField names the user to whom a form was shown. It grants nothing.
	authorField = "shown-to"
)

type keptPage struct {
	Fields url.Values
	// Typed is the fields as text to read or copy.
	Typed string
	// LostFiles names the chosen files that are not among the fields.
	LostFiles []string
	// Token lets Sender alone send the form, which was shown to Author.
	Token, Sender, Author string
	SignedOut             bool
	// Wait says why the server takes nothing for now.
	Wait string
}

func isSignedOut(err error) bool {
	return errors.Is(err, refusal.NoCredentials) || errors.Is(err, refusal.InvalidToken)
}

func passesByItself(err error) bool {
	return errors.Is(err, refusal.TooMany) || errors.Is(err, refusal.Unavailable)
}

// mayKeep requires the browser's word that the form is ours, because the form's token cannot show it.
// readForm compares the origin.
func mayKeep(r request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	own := site == "same-origin" || site == "" && r.Header.Get("Origin") != ""
	return own && r.Method == http.MethodPost && r.URL.Path != signOutPath
}

func keptToken(secret, user string) string { return formToken("kept\n" + secret + "\n" + user) }

// isKeptForm reports whether a page of this browser offered to send the form as this very user.
func (c *Console) isKeptForm(r request) bool {
	secret := c.cookieValue(r.Request, keptCookie)
	return secret != "" && hmac.Equal([]byte(r.PostForm.Get("csrf")), []byte(keptToken(secret, r.who.Name())))
}

// keepUnread keeps a form whose sender was turned away. Anybody can send such forms, so the large ones share a budget.
func (c *Console) keepUnread(w http.ResponseWriter, r request, cause error) error {
	limit := c.formLimit()
	size := limit
	if r.ContentLength >= 0 {
		size = min(r.ContentLength, limit)
	}
	if size > smallForm {
		defer c.keptBytes.Add(-size)
		if c.keptBytes.Add(size) > 2*limit {
			return refusal.Overloaded("the server is busy with other large forms, so nothing was changed; reload this page to send yours again")
		}
	}
	if err := c.readForm(w, r.Request, limit); err != nil {
		return err
	}
	return c.keep(w, r, cause)
}

// keep answers a form that has been read with the page that holds it.
func (c *Console) keep(w http.ResponseWriter, r request, cause error) error {
	page := keptPage{Fields: maps.Clone(r.PostForm), Author: r.PostForm.Get(authorField), SignedOut: isSignedOut(cause)}
	page.Fields.Del("csrf")
	page.Fields.Del("token")
	page.Typed = keptText(typedForm(page.Fields))
	if r.MultipartForm != nil {
		for name, files := range r.MultipartForm.File {
			for _, file := range files {
				if name != "file" || !c.keepRoster(page.Fields, file) {
					page.LostFiles = append(page.LostFiles, file.Filename)
				}
			}
		}
	}
	secret := cmp.Or(c.cookieValue(r.Request, keptCookie), rand.Text()) // another tab may hold a form too
	http.SetCookie(w, c.cookie(r.Request, keptCookie, secret, keptLife))
	page.Sender = cmp.Or(r.who.Name(), page.Author)
	page.Token = keptToken(secret, page.Sender)
	refused := refusal.Prepare(w, r.Request, c.Log, cause)
	if passesByItself(cause) {
		page.Wait = refused.Message
	}
	return render(c, w, r, refused.Kind.Status(), "keptform", "Not sent yet", page)
}

// keepRoster puts an upload in the fields in which a preview carries it, if it fits there.
func (c *Console) keepRoster(fields url.Values, header *multipart.FileHeader) bool {
	if header.Size == 0 || header.Size > int64(c.Documents.Config().MaxBytes) {
		return false
	}
	file, err := header.Open()
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	data, err := io.ReadAll(file)
	if err != nil {
		return false
	}
	fields.Set("content", base64.RawURLEncoding.EncodeToString(data))
	fields.Set("filename", header.Filename)
	return true
}

// keptText leaves out what the user did not type.
func keptText(form typedForm) string {
	hidden := []string{authorField, "etag", "shown", "confirm", "content", "digest", "previewed"}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(form)) {
		prefix, _, _ := strings.Cut(name, ".")
		if _, changed := form.changed(name); changed && !slices.Contains(hidden, name) && !slices.Contains([]string{"was", "rows", "exact", "digest"}, prefix) {
			_, _ = fmt.Fprintf(&text, "%s: %s\n", name, strings.Join(form[name], ", ")) // a builder never fails
		}
	}
	return text.String()
}

// signedInNotice points to a form that may be waiting.
func (c *Console) signedInNotice(r request) string {
	if c.cookieValue(r.Request, keptCookie) == "" {
		return ""
	}
	return "You are signed in. If a form is waiting in another tab, go back there and send it."
}

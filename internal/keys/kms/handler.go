package kms

import (
	"context"
	"encoding/xml"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

// ServeHTTP answers the requests of TS 33.180 D.2. It needs the whole path, with RootPath.
// It reads no body: the token and the path say all that a KmsRequest would.
func (e *Embedded) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	now := e.config.Now()
	answer := response{
		XMLName:    xml.Name{Space: namespace, Local: "KmsResponse"},
		KMSURI:     e.config.URI,
		Time:       now.UTC().Format(time.RFC3339),
		RequestURL: requestURL(r),
	}
	who, err := e.config.Authenticate(r)
	if err == nil {
		answer.UserURI = who.Name()
		answer.Message, err = e.answer(r, who, now)
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Type", "application/xml")
	if err != nil {
		refused := refusal.Prepare(w, r, e.config.Log, err)
		if refused.Kind == refusal.MethodNotAllowed {
			w.Header().Set("Allow", http.MethodPost)
		}
		answer.Error = &kmsError{Code: strconv.Itoa(refused.Kind.Status()), Message: refused.Message}
		w.WriteHeader(refused.Kind.Status())
	}
	// A failed write means that the caller has gone.
	_, _ = io.WriteString(w, xml.Header)
	_ = xml.NewEncoder(w).Encode(answer)
}

func requestURL(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host + r.URL.EscapedPath()
	}
	return "http://" + r.Host + r.URL.EscapedPath()
}

func (e *Embedded) answer(r *http.Request, who auth.Identity, now time.Time) (*message, error) {
	if err := who.Require(auth.KeyManagement); err != nil {
		return nil, err
	}
	if r.Method != http.MethodPost {
		return nil, refusal.MethodNotAllowed.New("the KMS takes only POST")
	}
	// The path is split before it is unescaped, since a URI may hold a slash.
	_, path, _ := strings.Cut(r.URL.EscapedPath(), RootPath+"/")
	segments := strings.Split(strings.TrimSuffix(path, "/"), "/")
	switch name, arguments := segments[0], segments[1:]; {
	case name == "init" && len(arguments) == 0:
		d, err := e.currentDomain(r.Context())
		if err != nil {
			return nil, err
		}
		return &message{Init: &initMessage{Version: "1.0.0", Certificates: []certificateElement{d.certificateElement()}}}, nil
	case name == "keyprov" && len(arguments) <= 2:
		return e.provision(r.Context(), who, arguments, now)
	case name == "certcache" && len(arguments) <= 1:
		// This KMS knows no other, so its cache is always empty.
		return &message{CertCache: &certCacheMessage{Version: "1.0.0", CacheNum: "0"}}, nil
	}
	return nil, refusal.NotFound.New("the KMS has init, keyprov[/URI[/time]] and certcache[/number], under %s", RootPath)
}

// provision answers keyprov, whose arguments may narrow it to one URI, and then to one time.
func (e *Embedded) provision(ctx context.Context, who auth.Identity, arguments []string, now time.Time) (*message, error) {
	users, err := e.allowedUsers(who, arguments)
	if err != nil {
		return nil, err
	}
	d, err := e.currentDomain(ctx)
	if err != nil {
		return nil, err
	}
	current := d.certificate.PeriodAt(now)
	periods := []uint64{current, current + 1}
	if len(arguments) == 2 {
		at, ok := parseNTP(arguments[1], now)
		if !ok {
			return nil, refusal.BadRequest.New("the time must be an NTP timestamp of 16 hexadecimal digits")
		}
		asked := d.certificate.PeriodAt(at)
		if !slices.Contains(periods, asked) {
			return nil, refusal.Forbidden.New("the KMS gives keys only for this period and the next, which are %d and %d", current, current+1)
		}
		periods = []uint64{asked}
	}
	provided := &keyProvMessage{Version: "1.0.0"}
	for _, user := range users {
		for _, period := range periods {
			set, err := e.keySet(ctx, d, user, period)
			if err != nil {
				return nil, err
			}
			provided.KeySets = append(provided.KeySets, set)
		}
	}
	return &message{KeyProv: provided}, nil
}

// allowedUsers returns the IDs to key. They are canonical, as are those to which gms sends group keys.
func (e *Embedded) allowedUsers(who auth.Identity, arguments []string) ([]string, error) {
	users := who.IDs
	if len(arguments) > 0 {
		asked, err := url.PathUnescape(arguments[0])
		if err != nil {
			return nil, refusal.BadRequest.New("the URI has a malformed percent-escape")
		}
		users = []string{uri.Canonical(asked)}
	}
	for _, user := range users {
		if looseForm(user) == looseForm(e.config.Signer) {
			return nil, refusal.Forbidden.New("the keys under which gms signs are given to nobody")
		}
		if !who.Is(user) {
			return nil, refusal.Forbidden.New("a user gets only the keys of the IDs in its own token")
		}
	}
	return users, nil
}

// looseForm is equal for URIs that a radio might take for the same. Beyond
// the canonical form it ignores sips:, letter case, a password, a port and parameters.
func looseForm(id string) string {
	id = uri.Canonical(uri.Unescaped(id))
	user := id
	if uri.Domain(id) != "" {
		user, _, _ = strings.Cut(uri.User(id), ":")
	}
	user, _, _ = strings.Cut(user, ";")
	return strings.ToLower(user + "@" + strings.TrimSuffix(uri.Domain(id), "."))
}

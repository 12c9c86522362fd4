package kms

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	kmsURI       = "kms.example.org"
	ownSigner    = "sip:gms@example.org"
	firstSigner  = "sip:gms-1@example.org"
	ann          = "sip:ann@example.org"
	clientSecret = "s3cret-of-the-client"
	month        = 30 * 24 * time.Hour
	// thisPeriod holds today: (1,798,000,000 + 2,208,988,800) / 2,592,000.
	thisPeriod = 1545
)

var (
	today       = time.Unix(1_798_000_000, 0)
	periodStart = time.Unix(thisPeriod*2_592_000-2_208_988_800, 0)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// authenticate takes a token for a list of IDs, and the words admin, unscoped and suspended.
func authenticate(r *http.Request) (auth.Identity, error) {
	who := auth.Identity{Scopes: auth.AllScopes | auth.KeyManagement}
	for word := range strings.FieldsSeq(strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer")) {
		switch word {
		case "admin":
			who.Roles = auth.Admin
		case "unscoped":
			who.Scopes = auth.AllScopes
		case "suspended":
			return auth.Identity{}, refusal.Forbidden.New("the user is suspended")
		default:
			who.IDs = append(who.IDs, strings.TrimPrefix(word, "token-of-"))
		}
	}
	return who, nil
}

func embeddedConfig(seed byte) EmbeddedConfig {
	return EmbeddedConfig{
		URI: kmsURI, Signer: ownSigner, Authenticate: authenticate, Now: func() time.Time { return today },
		Seed: func(context.Context) ([32]byte, error) { return [32]byte{seed}, nil },
	}
}

// The tests share one domain and its sender, since their arithmetic is slow under the race detector.
var sharedDomain = sync.OnceValue(func() *domain {
	return must(NewEmbedded(embeddedConfig(1)).currentDomain(context.Background()))
})

func sharedKMS(now func() time.Time) *Embedded {
	config := embeddedConfig(1)
	config.Now = now
	e := NewEmbedded(config)
	e.domain = sharedDomain()
	return e
}

// site is a Client of an Embedded, with a token endpoint and one clock.
type site struct {
	*Client
	kms *Embedded
	url string
	log bytes.Buffer

	unix atomic.Int64
	// intercept, if set, sees each request first, and reports whether it has answered.
	intercept atomic.Pointer[func(http.ResponseWriter, *http.Request) bool]
}

func newSite(t *testing.T, changes ...func(*ClientConfig)) *site {
	s := &site{}
	s.set(today)
	s.kms = sharedKMS(s.time)
	var config ClientConfig
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if intercept := s.intercept.Load(); intercept != nil && (*intercept)(w, r) {
			return
		}
		if r.URL.Path != "/token" {
			s.kms.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		id, secret, _ := r.BasicAuth()
		if id != "gms" || secret != clientSecret || r.FormValue("grant_type") != "client_credentials" ||
			r.FormValue("scope") != "3gpp:mc:ptt_key_management_service" {
			w.WriteHeader(http.StatusUnauthorized)
			_, _ = fmt.Fprintf(w, `{"error":"invalid_client","error_description":%q}`, r.FormValue("client_secret"))
			return
		}
		_, _ = fmt.Fprintf(w, `{"access_token":"token-of-%s","token_type":"Bearer"}`, config.Signer)
	}))
	t.Cleanup(server.Close)
	s.url = server.URL
	config = ClientConfig{
		URL: s.url, TokenURL: s.url + "/token", ClientID: "gms", ClientSecret: clientSecret, Signer: firstSigner,
		Log: slog.New(slog.NewTextHandler(&s.log, nil)), Now: s.time,
	}
	for _, change := range changes {
		change(&config)
	}
	s.Client = NewClient(config)
	s.sender, s.senderZ = must(sharedDomain().sender()), sharedDomain().certificate.Z
	return s
}

func (s *site) time() time.Time   { return time.Unix(s.unix.Load(), 0) }
func (s *site) set(now time.Time) { s.unix.Store(now.Unix()) }

// on lets a handler answer the requests whose path has a part.
func (s *site) on(part string, handler http.HandlerFunc) {
	intercept := func(w http.ResponseWriter, r *http.Request) bool {
		matches := strings.Contains(r.URL.Path, part)
		if matches {
			handler(w, r)
		}
		return matches
	}
	s.intercept.Store(&intercept)
}

// edit replaces pairs of texts in the KMS's answers to the requests whose path has a part.
func (s *site) edit(part string, pairs ...string) {
	s.on(part, func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		s.kms.ServeHTTP(answer, r)
		_, _ = strings.NewReplacer(pairs...).WriteString(w, answer.Body.String())
	})
}

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func ask(e *Embedded, method, path, token string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, RootPath+path, nil)
	request.Header.Set("Authorization", "Bearer "+token)
	answer := httptest.NewRecorder()
	e.ServeHTTP(answer, request)
	return answer
}

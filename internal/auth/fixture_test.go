package auth

import (
	"bytes"
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	userA        = "sip:user-a@mcx.example.org"
	userB        = "sip:user-b@mcx.example.org"
	issuerURL    = "https://idms.example.org/mcx"
	discoveryURL = issuerURL + "/.well-known/openid-configuration"
	keysURL      = issuerURL + "/keys"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// signer is a private key of an issuer.
type signer struct {
	id      string
	method  jwt.SigningMethod
	private crypto.Signer
}

func ecSigner(id string) signer {
	return signer{id, jwt.SigningMethodES256, must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))}
}

func rsaSigner(id string, bits int) signer {
	return signer{id, jwt.SigningMethodRS256, must(rsa.GenerateKey(rand.Reader, bits))}
}

func (s signer) jwk() jwkset.JWKMarshal {
	options := jwkset.JWKOptions{Metadata: jwkset.JWKMetadataOptions{KID: s.id}}
	return must(jwkset.NewJWKFromKey(s.private.Public(), options)).Marshal()
}

func (s signer) sign(changes jwt.MapClaims) string {
	return must(draft(s.method, s.id, changes).SignedString(s.private))
}

// draft returns a good token of user A but for the changes; nil removes a claim.
func draft(method jwt.SigningMethod, kid string, changes jwt.MapClaims) *jwt.Token {
	claims := jwt.MapClaims{
		"iss": issuerURL, "aud": "gms", "exp": in(24 * time.Hour),
		"mcptt_id": userA, "scope": "openid 3gpp:mc:ptt_group_management_service",
	}
	maps.Copy(claims, changes)
	for name, value := range changes {
		if value == nil {
			delete(claims, name)
		}
	}
	token := jwt.NewWithClaims(method, claims)
	if kid != "" {
		token.Header["kid"] = kid
	}
	return token
}

func in(d time.Duration) int64 { return time.Now().Add(d).Unix() }

// fakeIssuer answers in memory, so that tests can run on synctest's clock.
type fakeIssuer struct {
	mu       sync.Mutex
	pages    map[string]http.HandlerFunc
	down     bool
	delay    time.Duration
	requests map[string]int
	log      bytes.Buffer
}

func newFakeIssuer(signers ...signer) *fakeIssuer {
	f := &fakeIssuer{pages: map[string]http.HandlerFunc{}, requests: map[string]int{}}
	f.serve(discoveryURL, discovery(issuerURL, keysURL))
	f.publish(signers...)
	return f
}

func page(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte(body)) }
}

func discovery(issuer, keys string) http.HandlerFunc {
	return page(string(must(json.Marshal(map[string]string{"issuer": issuer, "jwks_uri": keys}))))
}

func keysPage(keys ...jwkset.JWKMarshal) http.HandlerFunc {
	return page(string(must(json.Marshal(jwkset.JWKSMarshal{Keys: append([]jwkset.JWKMarshal{}, keys...)}))))
}

func (f *fakeIssuer) locked(do func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	do()
}

func (f *fakeIssuer) serve(address string, handler http.HandlerFunc) {
	f.locked(func() { f.pages[address] = handler })
}

func (f *fakeIssuer) publish(signers ...signer) {
	var keys []jwkset.JWKMarshal
	for _, s := range signers {
		keys = append(keys, s.jwk())
	}
	f.serve(keysURL, keysPage(keys...))
}

func (f *fakeIssuer) setDown(down bool) { f.locked(func() { f.down = down }) }

func (f *fakeIssuer) setDelay(delay time.Duration) { f.locked(func() { f.delay = delay }) }

func (f *fakeIssuer) count(address string) (n int) {
	f.locked(func() { n = f.requests[address] })
	return n
}

func (f *fakeIssuer) logged(text string) (n int) {
	f.locked(func() { n = strings.Count(f.log.String(), text) })
	return n
}

func (f *fakeIssuer) Write(line []byte) (int, error) {
	f.locked(func() { f.log.Write(line) })
	return len(line), nil
}

// RoundTrip makes its answer at once, and delivers it after the delay.
func (f *fakeIssuer) RoundTrip(r *http.Request) (*http.Response, error) {
	f.mu.Lock()
	f.requests[r.URL.String()]++
	handler, down, delay := f.pages[r.URL.String()], f.down, f.delay
	f.mu.Unlock()
	if down {
		return nil, errors.New("dial tcp 192.0.2.1:443: connection refused")
	}
	if handler == nil {
		handler = http.NotFound
	}
	answer := httptest.NewRecorder()
	handler(answer, r)
	if delay > 0 && !wait(r.Context(), delay, nil) {
		return nil, r.Context().Err()
	}
	return answer.Result(), nil
}

// start returns a running authenticator of this issuer. It needs a synctest bubble.
func (f *fakeIssuer) start(t *testing.T, config Config) *Authenticator {
	t.Helper()
	config.Issuer, config.Log = issuerURL, slog.New(slog.NewTextHandler(f, nil))
	a := must(New(config))
	a.issuer.source.client.Transport = f
	run(t, a)
	synctest.Wait()
	return a
}

func run(t *testing.T, a *Authenticator) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { a.Run(ctx) })
	t.Cleanup(func() { cancel(); running.Wait() })
}

// advance moves the bubble's clock, and takes no real time.
func advance(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}

func accepts(t *testing.T, a *Authenticator, token string) Identity {
	t.Helper()
	who, err := a.Token(t.Context(), token)
	if err != nil || who.Name() == "" {
		t.Fatalf("got %+v, %v; want a user", who, err)
	}
	return who
}

func refuses(t *testing.T, a *Authenticator, token string, kind refusal.Kind, cause string) {
	t.Helper()
	who, err := a.Token(t.Context(), token)
	if !errors.Is(err, kind) || !strings.Contains(refusal.Of(err).Message, cause) || who.Name() != "" {
		t.Errorf("got %+v, %v; want %v for the cause %q", who, err, kind, cause)
		return
	}
	for part := range strings.SplitSeq(token, ".") {
		if len(part) > 8 && strings.Contains(err.Error(), part) {
			t.Errorf("%q holds a part of the token", err)
		}
	}
}

package kms

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/refusal"
)

func fixedKMS() *Embedded { return sharedKMS(func() time.Time { return today }) }

func keyProvPath(user string, at ...time.Time) string {
	path := "/keyprov/" + url.QueryEscape(user)
	for _, t := range at {
		path += "/" + formatNTP(t)
	}
	return path
}

func TestUserGetsItsOwnKeySetsForThisPeriodAndTheNext(t *testing.T) {
	const slashed = "sip:a/b@example.org"
	for _, c := range []struct {
		path, token string
		want        []string
	}{
		{"/keyprov", ann + " " + slashed, []string{ann + " 1545", ann + " 1546", slashed + " 1545", slashed + " 1546"}},
		{keyProvPath(slashed), ann + " " + slashed, []string{slashed + " 1545", slashed + " 1546"}},
		{"/keyprov/sip:ann@EXAMPLE.org/", ann, []string{ann + " 1545", ann + " 1546"}},
		{keyProvPath(ann, periodStart), ann, []string{ann + " 1545"}},
		{keyProvPath(ann, periodStart.Add(2*month-time.Second)), ann, []string{ann + " 1546"}},
	} {
		answer := ask(fixedKMS(), http.MethodPost, c.path, c.token)
		if answer.Code != http.StatusOK || answer.Header().Get("Cache-Control") != "no-store" || answer.Header().Get("Content-Type") != "application/xml" {
			t.Fatalf("%s: got %d %v %s", c.path, answer.Code, answer.Header(), answer.Body)
		}
		var got []string
		for _, set := range must(parseResponse(answer.Body.Bytes())).Message.KeyProv.KeySets {
			got = append(got, set.UserURI+" "+set.Period)
			if printed := fmt.Sprintf("%v %#v", set, set); strings.Contains(printed, set.SSK.Hex) {
				t.Error("a key set prints its keys")
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q; want %q", c.path, got, c.want)
		}
	}
}

func TestEmbeddedRefusesWithAKmsError(t *testing.T) {
	type refused struct {
		method, path, token string
		status              int
	}
	cases := []refused{
		{"POST", "/init", "", 401},
		{"POST", "/keyprov", "", 401},
		{"POST", "/certcache", "", 401},
		{"POST", "/keyprov", ann + " unscoped", 403},
		{"POST", "/keyprov", ann + " suspended", 403},
		{"POST", keyProvPath(ann), "sip:bob@example.org", 403},
		{"POST", keyProvPath(ann), "sip:bob@example.org admin", 403},
		{"POST", keyProvPath("sip:Ann@example.org"), ann, 403},
		{"POST", keyProvPath(ownSigner), ann + " admin", 403},
		{"POST", keyProvPath(ann, periodStart.Add(-time.Second)), ann, 403},
		{"POST", keyProvPath(ann, periodStart.Add(2*month)), ann, 403},
		{"POST", keyProvPath(ann) + "/tomorrow", ann, 400},
		{"POST", keyProvPath(ann, today) + "/more", ann, 404},
		{"POST", "", ann, 404},
		{"GET", "/keyprov", ann, 405},
	}
	for _, signer := range []string{
		ownSigner, "SIP:gms@EXAMPLE.org", "sip:%67ms@example.org", "sips:gms@example.org", "sip:GMS@example.org",
		"sip:gms@example.org.", "sip:gms@example.org:5060", "sip:gms@example.org;user=ip", "sip:gms:x@example.org",
	} {
		cases = append(cases, refused{"POST", keyProvPath(signer), signer + " admin", 403}, refused{"POST", "/keyprov", ann + " " + signer, 403})
	}
	for _, c := range cases {
		answer := ask(fixedKMS(), c.method, c.path, c.token)
		body := must(parseResponse(answer.Body.Bytes()))
		if answer.Code != c.status || body.Error == nil || body.Error.Code != strconv.Itoa(c.status) || body.Message.KeyProv != nil {
			t.Errorf("%+v: got %d, %+v", c, answer.Code, body.Error)
		}
		if h := answer.Header(); h.Get("Cache-Control") != "no-store" || c.status == 401 && h.Get("WWW-Authenticate") == "" {
			t.Errorf("%+v: got the headers %v", c, h)
		}
	}
}

func TestCertificateCacheIsEmpty(t *testing.T) {
	for _, path := range []string{"/certcache", "/certcache/3"} {
		if body := ask(fixedKMS(), http.MethodPost, path, ann).Body.String(); !strings.Contains(body, `CacheNum="0"></KmsCertCache>`) {
			t.Errorf("%s: got %s", path, body)
		}
	}
}

func TestRadioOpensWhatTheEmbeddedCredentialsSend(t *testing.T) {
	e := fixedKMS()
	c := must(e.Credentials(today))
	sent := mikey.Message{
		Key:  mikey.GroupKey{Secret: [16]byte{1, 2, 3}, ID: 7, Group: "sip:fire@example.org", Activation: today},
		From: c.SignerURI, To: ann, KMSURI: c.Certificate.KMSURI, Time: today,
	}
	sent.Encapsulated = must(c.Sender.Encapsulate(sent.Key.Secret, c.Form.Of(c.Certificate.UID(ann, c.Period))))

	cert := must(must(parseResponse(ask(e, http.MethodPost, "/init", ann).Body.Bytes())).rootCertificate(today))
	set := must(parseResponse(ask(e, http.MethodPost, "/keyprov", ann).Body.Bytes())).Message.KeyProv.KeySets[0]
	got, err := mikey.Open(must(sent.Sign(c.Signer)), cert.Certificate, mikey.RawID, c.Sender, ann, must(set.RSK.parse("RSK")))
	if err != nil || got.Secret != sent.Key.Secret {
		t.Errorf("the radio did not get the key: %v", err)
	}
	if next := must(e.Credentials(today.Add(month))); next.Period != thisPeriod+1 || !e.LastUntil(today).Equal(periodStart.Add(2*month)) {
		t.Errorf("got period %d next, and keys until %v", next.Period, e.LastUntil(today))
	}
}

func TestKeysFollowTheSeed(t *testing.T) {
	seed, failure := [32]byte{1}, error(nil)
	config := embeddedConfig(0)
	config.Seed = func(context.Context) ([32]byte, error) { return seed, failure }
	replica := NewEmbedded(config)
	path := keyProvPath(ann, today)
	if ask(replica, http.MethodPost, path, ann).Body.String() != ask(fixedKMS(), http.MethodPost, path, ann).Body.String() {
		t.Error("two replicas with one seed give different keys")
	}

	failure = errors.New("open /private/place: denied")
	if answer := ask(replica, http.MethodPost, path, ann); answer.Code != 503 || strings.Contains(answer.Body.String(), "/private") {
		t.Errorf("without the seed, a cached key set got %d %s", answer.Code, answer.Body)
	}
	if _, err := replica.Credentials(today); !errors.Is(err, refusal.Unavailable) || !replica.LastUntil(today).IsZero() {
		t.Errorf("without the seed, got %v and keys until %v", err, replica.LastUntil(today))
	}

	seed, failure = [32]byte{2}, nil
	other, shared := must(replica.currentDomain(t.Context())).certificate, sharedDomain().certificate
	if bytes.Equal(other.Z, shared.Z) || bytes.Equal(other.KPAK, shared.KPAK) {
		t.Error("another seed gives the same master key")
	}
}

func TestBusyKMSStillServesCachedKeysAndTheSigner(t *testing.T) {
	e, d := fixedKMS(), sharedDomain()
	must(e.keySet(t.Context(), d, ann, thisPeriod))
	for range cap(e.turns) {
		e.turns <- struct{}{}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := e.keySet(ended, d, "sip:new@example.org", thisPeriod); !errors.Is(err, refusal.TooMany) {
		t.Errorf("new work got %v; want too many", err)
	}
	_, cached := e.keySet(ended, d, ann, thisPeriod)
	if _, signer := e.Credentials(today); cached != nil || signer != nil {
		t.Errorf("a cached set got %v, and the signer %v", cached, signer)
	}
}

func TestNTPTimeCrossesTheEraOf2036(t *testing.T) {
	wrap := time.Date(2036, 2, 7, 6, 28, 16, 0, time.UTC) // 2³² seconds after 1900
	got, ok := parseNTP("0000000100000000", wrap.Add(-time.Hour))
	if !ok || !got.Equal(wrap.Add(time.Second)) || formatNTP(got) != "0000000100000000" {
		t.Errorf("got %v, %v", got, ok)
	}
}

package kms

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv"
)

func (s *site) wantNoKeys(t *testing.T, cause string) {
	t.Helper()
	if _, err := s.Credentials(s.time()); !errors.Is(err, refusal.Unavailable) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v; want unavailable, with %q", err, cause)
	}
	if until := s.LastUntil(s.time()); !until.IsZero() {
		t.Errorf("the keys last until %v; want none", until)
	}
}

func (s *site) wantKeysUntil(t *testing.T, want time.Time) {
	t.Helper()
	if _, err := s.Credentials(s.time()); err != nil || !s.LastUntil(s.time()).Equal(want) {
		t.Fatalf("got keys until %v, %v; want them until %v\n%s", s.LastUntil(s.time()), err, want, &s.log)
	}
}

func TestClientSignsWithTheKeysOfASecondServer(t *testing.T) {
	s := newSite(t, func(c *ClientConfig) { c.URL += RootPath + "/" })
	s.wantNoKeys(t, "has not answered yet")
	if pause := s.renew(t.Context()); pause != time.Hour {
		t.Errorf("the next renewal is in %v; want an hour", pause)
	}
	s.wantKeysUntil(t, periodStart.Add(2*month))
	theirs := sharedDomain().certificate
	for i, at := range []time.Time{today, today.Add(month)} {
		c := must(s.Credentials(at))
		uid := theirs.UID(firstSigner, thisPeriod+uint64(i))
		if err := eccsi.Verify(theirs.KPAK, uid[:], []byte("hello"), must(c.Signer.Sign([]byte("hello")))); err != nil {
			t.Errorf("period %d: %v", c.Period, err)
		}
		if c.Sender != must(sharedDomain().sender()) || c.SignerURI != firstSigner || c.Form != mikey.RawID {
			t.Errorf("got %+v; want the same sender while Z is unchanged, our URI and raw IDs", c)
		}
	}
}

func TestClientWorksThroughAnOutageWhileItsKeysLast(t *testing.T) {
	s := newSite(t)
	s.renew(t.Context())
	s.log.Reset()
	s.on("/init", status(http.StatusBadGateway))
	s.set(today.Add(month))
	for _, want := range []int{1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900} {
		if pause := s.renew(t.Context()); pause != time.Duration(want)*time.Second {
			t.Errorf("the pause is %v; want %d s", pause, want)
		}
	}
	s.wantKeysUntil(t, periodStart.Add(2*month))

	s.set(periodStart.Add(2 * month))
	s.renew(t.Context())
	if pause := s.renew(t.Context()); pause != 30*time.Second {
		t.Errorf("with no keys the pause is %v; want 30 s", pause)
	}
	s.wantNoKeys(t, "status 502")

	s.intercept.Store(nil)
	s.renew(t.Context())
	s.wantKeysUntil(t, periodStart.Add(4*month))
	lines := strings.Split(strings.TrimSpace(s.log.String()), "\n")
	if len(lines) != 3 || !strings.Contains(lines[0], "WARN") || !strings.Contains(lines[1], "ERROR") || !strings.Contains(lines[2], "again") {
		t.Errorf("want one line each for the failure, the end of the keys and the recovery; got\n%s", &s.log)
	}
}

func TestClientKeepsAskingForTheNextPeriod(t *testing.T) {
	s := newSite(t)
	s.on(formatNTP(periodStart.Add(month)), status(http.StatusForbidden))
	if pause := s.renew(t.Context()); pause != time.Second {
		t.Errorf("the pause is %v; want a second", pause)
	}
	s.wantKeysUntil(t, periodStart.Add(month))
}

func TestClientDropsKeysThatAreRevokedLater(t *testing.T) {
	s := newSite(t)
	s.renew(t.Context())
	held := s.state.Load()
	for part, before := range map[string]string{"/keyprov": "<UserDecryptKey>", "/init": "<UserIdFormat>"} {
		s.state.Store(held)
		s.edit(part, before, "<Revoked>true</Revoked>"+before)
		s.renew(t.Context())
		s.wantNoKeys(t, "revoked")
	}
}

func TestClientNamesWhatItRefuses(t *testing.T) {
	for _, c := range []struct{ part, old, replacement, cause string }{
		{"/keyprov", "<UserDecryptKey>", `<UserDecryptKey xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="se:EncKeyContentType">`, "transport key"},
		{"/keyprov", "<UserSigningKeySSK>", `<UserSigningKeySSK><EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#"/>`, "transport key"},
		{"/keyprov", "<UserSigningKeySSK>", "<UserSigningKeySSK>zz", "UserSigningKeySSK is missing or not hexadecimal"},
		{"/keyprov", "<UserSigningKeySSK>", "<UserSigningKeySSK>01", "does not match the certificate's PubAuthKey"},
		{"/keyprov", "<UserDecryptKey>04", "<UserDecryptKey>05", "does not match the certificate's PubEncKey"},
		{"/keyprov", firstSigner, ann, "no KmsKeySet for " + firstSigner},
		{"/keyprov", "<KeyPeriodNo>", "<KeyPeriodNo>9", "period 91545 instead"},
		{"/init", kmsURI, "other.example.org", "UserID is not the UID"},
		{"/init", `"Root"`, `"External"`, "role Root"},
		{"/init", "<UserIdFormat>2", "<UserIdFormat>1", "UserIdFormat"},
		{"/init", "2592000", "0", "UserKeyPeriod"},
		{"/init", "<UserKeyOffset>0", "<UserKeyOffset>2592000", "UserKeyOffset"},
		{"/init", "<PubEncKey>04", "<PubEncKey>05", "PubEncKey"},
		{"/init", "<UserIdFormat>", "<ValidTo>2020-01-01T00:00:00</ValidTo><UserIdFormat>", "ValidTo"},
		{"/init", "mcsecKMSInterface", "other", "not a KmsResponse"},
		{"/init", "</KmsResponse>", "", "not well-formed"},
		{"/init", "</KmsResponse>", "<KmsError><ErrorCode>500</ErrorCode></KmsError></KmsResponse>", "KmsError"},
		{"/init", "<Time>", strings.Repeat(" ", 1<<20) + "<Time>", "larger than the limit"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			s := newSite(t)
			s.edit(c.part, c.old, c.replacement)
			s.renew(t.Context())
			s.wantNoKeys(t, c.cause)
		})
	}
}

func TestClientCannotSignAsTheSecondServer(t *testing.T) {
	s := newSite(t, func(c *ClientConfig) { c.Signer = ownSigner })
	s.renew(t.Context())
	s.wantNoKeys(t, "status 403")
}

func TestClientTakesTheVariantsOfAnAnswer(t *testing.T) {
	s := newSite(t)
	end := today.Add(time.Hour).UTC()
	s.edit(RootPath,
		"<KmsResponse ", `<SignedKmsResponse xmlns="`+namespace+`"><KmsResponse `, "</KmsResponse>", "</KmsResponse><Signature/></SignedKmsResponse>",
		"<KmsCertificate ", "<SignedKmsCertificate><KmsCertificate ", "</KmsCertificate>", "</KmsCertificate></SignedKmsCertificate>",
		"<UserDecryptKey>", "<ValidTo>"+end.Add(-time.Second).Format("2006-01-02T15:04:05")+"</ValidTo><Revoked>false</Revoked>"+
			`<UserDecryptKey xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="KeyContentType">`,
		"<UserSigningKeySSK>", "<UserSigningKeySSK>\n  0000")
	if pause := s.renew(t.Context()); pause != 15*time.Minute {
		t.Errorf("the pause is %v; want a quarter of the hour that is left", pause)
	}
	s.wantKeysUntil(t, end)
}

func TestClientFindsTheFormOfIDAndKeepsTheSpellingOfTheKMS(t *testing.T) {
	const spelled = "sip:gms-1@EXAMPLE.org"
	d := sharedDomain()
	for _, form := range []mikey.IDForm{mikey.Base64ID, mikey.HexID} {
		set := must(d.issue(spelled, thisPeriod, form))
		answer := response{Message: &message{KeyProv: &keyProvMessage{KeySets: []keySetElement{set}}}}
		keys, err := answer.signingKeys(certificate{Certificate: d.certificate}, must(d.sender()), firstSigner, thisPeriod)
		if err != nil || keys.Form != form || keys.SignerURI != spelled {
			t.Errorf("got form %d for %q, %v; want form %d", keys.Form, keys.SignerURI, err, form)
		}
	}
}

// The samples' KMS knows only the bare keyprov, and its period 625 lies in 1951 when counted from 1900.
func TestClientTakesTheSampleAnswers(t *testing.T) {
	answers := map[string][]byte{}
	for _, name := range []string{"init", "keyprov"} {
		answers[RootPath+"/"+name] = must(os.ReadFile(testenv.Shared(t, "samples/kms-"+name+"-response.xml")))
	}
	s := newSite(t, func(c *ClientConfig) { c.Signer = "alice@org.com" })
	s.on(RootPath, func(w http.ResponseWriter, r *http.Request) {
		if answers[r.URL.Path] == nil {
			w.WriteHeader(http.StatusNotFound)
		}
		_, _ = w.Write(answers[r.URL.Path])
	})
	s.renew(t.Context())
	s.wantNoKeys(t, "period 625 instead")

	s.set(time.Unix(625*2_592_000-2_208_988_800, 0))
	s.renew(t.Context())
	s.wantKeysUntil(t, s.time().Add(month))
}

func TestClientFollowsNoRedirectToAnotherHost(t *testing.T) {
	other := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was sent on", r.URL) }))
	defer other.Close()
	for _, part := range []string{"/token", "/init"} {
		s := newSite(t)
		s.on(part, http.RedirectHandler(other.URL+part, http.StatusTemporaryRedirect).ServeHTTP)
		s.renew(t.Context())
		s.wantNoKeys(t, "cannot be reached")
		if !strings.Contains(s.log.String(), "redirects to another host") {
			t.Errorf("the log lacks the cause: %s", &s.log)
		}
	}
}

func TestClientGivesUpOnASilentKMS(t *testing.T) {
	s := newSite(t, func(c *ClientConfig) { c.HTTP = &http.Client{Timeout: 50 * time.Millisecond} })
	s.on("/init", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	s.renew(t.Context())
	s.wantNoKeys(t, "KMS") // on a slow machine, its token endpoint may time out first
}

func TestClientLogsNoSecretThatAServerEchoes(t *testing.T) {
	s := newSite(t, func(c *ClientConfig) {
		c.ClientSecret += "-mistyped"
		c.Log.Info("start", "config", *c, "printed", fmt.Sprintf("%+v %#v", *c, c))
	})
	s.renew(t.Context())
	s.wantNoKeys(t, "status 401 invalid_client")
	log := s.log.String()

	key := strings.Repeat("5A", 32)
	s = newSite(t)
	s.on("/init", func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = io.WriteString(w, `<KmsResponse xmlns="`+namespace+`"><KmsError><ErrorMsg>I dislike `+
			r.Header.Get("Authorization")+" "+key+`</ErrorMsg></KmsError></KmsResponse>`)
	})
	s.renew(t.Context())
	log += s.log.String() + fmt.Sprintf("%+v", s.Client)
	if !strings.Contains(log, "I dislike") || strings.Contains(log, clientSecret) || strings.Contains(log, "token-of") || strings.Contains(log, key) {
		t.Errorf("want the KMS's reason, and no secret, token or key; got\n%s", log)
	}
}

// onWrite calls a function for each line of a log.
type onWrite func()

func (f onWrite) Write(line []byte) (int, error) {
	f()
	return len(line), nil
}

func TestRunFetchesAtOnceAndEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := newSite(t, func(c *ClientConfig) { c.Log = slog.New(slog.NewTextHandler(onWrite(cancel), nil)) })
	s.Run(ctx)
	s.wantKeysUntil(t, periodStart.Add(2*month))
}

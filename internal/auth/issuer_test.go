package auth

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

func TestRotatedKeyWorksAtOnce(t *testing.T) {
	for name, ids := range map[string][2]string{"with kid": {"old", "new"}, "without kid": {}} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				old, next := ecSigner(ids[0]), ecSigner(ids[1])
				f := newFakeIssuer(old)
				a := f.start(t, Config{})
				advance(2 * time.Second)
				f.publish(old, next)
				start := time.Now()
				accepts(t, a, next.sign(nil))
				accepts(t, a, old.sign(nil))
				if waited := time.Since(start); waited > 0 {
					t.Errorf("waited %v", waited)
				}
			})
		})
	}
}

func TestFetchInFlightCannotRefuseANewerKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		old, next := ecSigner("old"), ecSigner("new")
		f := newFakeIssuer(old)
		a := f.start(t, Config{})
		f.setDelay(100 * time.Millisecond)
		advance(time.Minute)
		if n := f.count(keysURL); n != 2 {
			t.Fatalf("%d fetches; want the second in flight", n)
		}
		f.publish(next)
		accepts(t, a, next.sign(nil))
	})
}

func TestTokenWaitsForTheFirstFetch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := ecSigner("1")
		f := newFakeIssuer(s)
		f.setDelay(100 * time.Millisecond)
		accepts(t, f.start(t, Config{}), s.sign(nil))
		if n := f.count(keysURL); n != 1 {
			t.Errorf("%d fetches; want 1", n)
		}
	})
}

func TestWithdrawnKeyEndsItsCachedTokens(t *testing.T) {
	for name, left := range map[string][]signer{
		"another kid is left": {ecSigner("2")},
		"its kid is reused":   {ecSigner("1")},
		"no key is left":      nil,
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s := ecSigner("1")
				f := newFakeIssuer(s)
				a, token := f.start(t, Config{}), s.sign(nil)
				accepts(t, a, token)
				f.publish(left...)
				advance(time.Minute)
				refuses(t, a, token, refusal.InvalidToken, "sign")
			})
		})
	}
}

func TestFloodOfUnknownKeysCostsOneFetchASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, stranger := ecSigner("1"), ecSigner("")
		f := newFakeIssuer(s)
		a, start := f.start(t, Config{}), time.Now()
		var flood sync.WaitGroup
		for i := range 500 {
			stranger.id = fmt.Sprint("unknown-", i)
			token := stranger.sign(nil)
			flood.Go(func() { refuses(t, a, token, refusal.InvalidToken, "not signed by a key") })
			advance(10 * time.Millisecond)
		}
		now := time.Now()
		accepts(t, a, s.sign(nil))
		if time.Since(now) > 0 {
			t.Error("a good token waited")
		}
		flood.Wait()
		if n, most := f.count(keysURL), 1+int(time.Since(start).Seconds()); n > most || f.count(discoveryURL) != 1 {
			t.Errorf("%d fetches and %d discoveries; want at most %d, and 1", n, f.count(discoveryURL), most)
		}
	})
}

func TestTokenThatNoKeyCouldSaveCausesNoFetch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFakeIssuer(ecSigner("1"))
		a := f.start(t, Config{})
		refuses(t, a, ecSigner("2").sign(jwt.MapClaims{"exp": in(-time.Hour)}), refusal.InvalidToken, "expired")
		refuses(t, a, ecSigner("1").sign(nil), refusal.InvalidToken, "signature")
		advance(59 * time.Second)
		if n := f.count(keysURL); n != 1 {
			t.Errorf("%d fetches; want 1", n)
		}
	})
}

func TestIssuerDownAtStartIsRetriedWithBackoff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, local := ecSigner("1"), must(OpenKey(t.TempDir()))
		f := newFakeIssuer(s)
		f.setDown(true)
		a := f.start(t, Config{Key: local})
		if err := a.IssuerError(); err == nil || err.Error() != "the issuer's discovery document cannot be reached" {
			t.Errorf("IssuerError() = %v; want the cause with no address", err)
		}
		advance(time.Minute)
		if n := f.count(discoveryURL); n != 8 { // at 0, 1, 3, 7, 15, 30, 45 and 60 s
			t.Errorf("%d tries in a minute; want 8", n)
		}
		refuses(t, a, s.sign(nil), refusal.Unavailable, "cannot be reached")
		accepts(t, a, must(local.Sign(userA, 0, time.Hour)))

		f.setDown(false)
		advance(time.Second) // the refusal's Retry-After
		accepts(t, a, s.sign(nil))
		if err := a.IssuerError(); err != nil {
			t.Errorf("IssuerError() = %v after recovery", err)
		}
	})
}

func TestIssuerDownLaterKeepsKnownKeysAndIsLoggedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, next := ecSigner("1"), ecSigner("2")
		f := newFakeIssuer(s)
		a := f.start(t, Config{})
		f.setDown(true)
		refuses(t, a, next.sign(nil), refusal.Unavailable, "cannot be reached")
		advance(2 * time.Hour)
		accepts(t, a, s.sign(nil))
		if a.IssuerError() == nil {
			t.Error("the outage is not reported")
		}

		f.publish(next)
		f.setDown(false)
		advance(15 * time.Second)
		if err := a.IssuerError(); err != nil {
			t.Errorf("IssuerError() = %v after recovery", err)
		}
		refuses(t, a, s.sign(nil), refusal.InvalidToken, "not signed by a key")
		advance(time.Hour)
		for text, want := range map[string]int{"is down": 1, "connection refused": 1, "up again": 1, "\n": 3} {
			if n := f.logged(text); n != want {
				t.Errorf("the log has %q %d times; want %d", text, n, want)
			}
		}
	})
}

func TestStalledIssuerDelaysATokenOnlySoLong(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFakeIssuer(ecSigner("1"))
		a, token := f.start(t, Config{}), ecSigner("2").sign(nil)
		f.setDelay(time.Hour)
		start := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		if _, err := a.Token(ctx, token); !errors.Is(err, refusal.Unavailable) || time.Since(start) != time.Millisecond {
			t.Errorf("got %v after %v; want Unavailable when the context ends", err, time.Since(start))
		}
		refuses(t, a, token, refusal.Unavailable, "try again")
		if waited := time.Since(start); waited > 6*time.Second || a.IssuerError() == nil {
			t.Errorf("waited %v, and IssuerError() = %v", waited, a.IssuerError())
		}
	})
}

func TestTokenDoesNotWaitForeverWithoutRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		refuses(t, must(New(Config{Issuer: issuerURL})), ecSigner("1").sign(nil), refusal.Unavailable, "not answered")
	})
}

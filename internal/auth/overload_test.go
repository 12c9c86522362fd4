package auth

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/time/rate"

	"github.com/mcx-gms/gms/internal/auth/gate"
	"github.com/mcx-gms/gms/internal/refusal"
)

func TestNewTokensTakeTurnsOnlyWhileManyFail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		key := ecSigner("one")
		a := newFakeIssuer(key).start(t, Config{})
		a.verifications = verifications{failures: rate.NewLimiter(0.1, 2), turns: gate.New("new tokens", 1, 1, time.Second)}
		fresh := func() string { return key.sign(jwt.MapClaims{}) } // each signature differs
		leave := must(a.verifications.turns.Enter(t.Context()))
		known := fresh()
		for _, token := range []string{known, fresh(), fresh(), fresh()} {
			accepts(t, a, token)
		}

		refuses(t, a, "bad", refusal.InvalidToken, "JWT")
		refuses(t, a, "bad", refusal.InvalidToken, "JWT")
		refuses(t, a, "bad", refusal.TooMany, "busy")
		accepts(t, a, known)
		time.AfterFunc(time.Second/2, leave)
		accepts(t, a, fresh())

		// A token that waits for the issuer holds no turn.
		advance(time.Second)
		refuses(t, a, ecSigner("unknown").sign(nil), refusal.InvalidToken, "not signed")
		waited := make(chan error)
		go func() { _, err := a.Token(t.Context(), ecSigner("unknown").sign(nil)); waited <- err }()
		synctest.Wait()
		start := time.Now()
		if accepts(t, a, fresh()); time.Since(start) > 0 {
			t.Errorf("a good token waited %v", time.Since(start))
		}
		if err := <-waited; err == nil {
			t.Error("a token of an unknown key was accepted")
		}

		defer must(a.verifications.turns.Enter(t.Context()))()
		advance(time.Minute)
		accepts(t, a, fresh())
	})
}

package auth

import (
	"context"
	"runtime"
	"time"

	"golang.org/x/time/rate"

	"github.com/mcx-gms/gms/internal/auth/gate"
)

// verifications keeps bad tokens from taking every processor. Nothing tells a bad token from a good one before it
// is verified, so while many fail, all new tokens take turns. While few fail, a whole fleet may sign in at once.
type verifications struct {
	// failures is empty while more tokens fail than its rate.
	failures *rate.Limiter
	turns    *gate.Gate
}

func newVerifications() verifications {
	const failuresPerSecond, queue, wait = 100, 4096, 3 * time.Second
	return verifications{
		failures: rate.NewLimiter(failuresPerSecond, failuresPerSecond),
		turns:    gate.New("tokens that it has not seen before", max(1, runtime.GOMAXPROCS(0)/2), queue, wait),
	}
}

// verifyInTurn verifies a token that is not in the cache.
func (a *Authenticator) verifyInTurn(ctx context.Context, raw string) (token verifiedToken, err error) {
	v, endTurn := a.verifications, func() {}
	// Half, so that the gate does not open each time that one more failure is allowed.
	if v.failures.Tokens() < float64(v.failures.Burst())/2 {
		if endTurn, err = v.turns.Enter(ctx); err != nil {
			return verifiedToken{}, err
		}
	}
	defer endTurn()
	token, err = a.verify(ctx, raw, endTurn)
	if err != nil {
		v.failures.Allow()
	}
	return token, err
}

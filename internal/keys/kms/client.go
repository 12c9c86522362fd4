package kms

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	// renewEvery is also how long a revocation may go unnoticed.
	renewEvery = time.Hour
	firstPause = time.Second
	// The longest pauses after a failure, with and without keys for the present.
	maxPause        = 15 * time.Minute
	maxKeylessPause = 30 * time.Second
)

// ClientConfig says which KMS a Client asks, and as whom.
type ClientConfig struct {
	// URL is the KMS's base, with or without RootPath.
	URL string
	// TokenURL takes the OAuth client credentials.
	TokenURL, ClientID, ClientSecret string
	// Signer is the URI under which gms signs.
	Signer string
	// Log, Now and HTTP are optional.
	Log  *slog.Logger
	Now  func() time.Time
	HTTP *http.Client
}

// Format keeps the client secret out of logs.
func (c ClientConfig) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "KMS client %s, signing as %s", c.ClientID, c.Signer)
}

// LogValue keeps the client secret out of logs.
func (c ClientConfig) LogValue() slog.Value { return slog.StringValue(fmt.Sprint(c)) }

// Client is a Source that holds, in memory, the keys that another server issues.
type Client struct {
	remote *remote
	signer string
	log    *slog.Logger
	now    func() time.Time
	state  atomic.Pointer[clientState]

	// Only Run's goroutine uses the rest.
	sender  *sakke.Sender
	senderZ []byte
	backOff time.Duration
}

// clientState is the outcome of a renewal. It never changes once it is stored.
type clientState struct {
	// keys are in the order of time.
	keys    []signingKeys
	failure *refusal.Error
	// keyless says that there were no keys for the time of the renewal.
	keyless bool
}

// NewClient does no I/O: Run fetches the keys.
func NewClient(config ClientConfig) *Client {
	c := &Client{remote: newRemote(config), signer: config.Signer, log: logOrDiscard(config.Log), now: clockOrDefault(config.Now)}
	c.state.Store(&clientState{})
	return c
}

// Credentials returns the keys at hand for a time. It does no I/O.
func (c *Client) Credentials(now time.Time) (Credentials, error) {
	state := c.state.Load()
	for _, keys := range state.keys {
		if keys.valid.covers(now) {
			return keys.Credentials, nil
		}
	}
	cause := "the KMS has not answered yet"
	if state.failure != nil {
		cause = state.failure.Message
	} else if len(state.keys) > 0 {
		cause = "those from the KMS are not valid at this time"
	}
	return Credentials{}, refusal.Unavailable.New("gms has no signing keys: %s", cause)
}

// LastUntil returns the first time from now on for which there are no keys, or zero if there are none for now.
func (c *Client) LastUntil(now time.Time) time.Time { return c.state.Load().lastUntil(now) }

func (s *clientState) lastUntil(now time.Time) time.Time {
	var until time.Time
	for _, keys := range s.keys {
		if keys.valid.covers(now) {
			until, now = keys.valid.until, keys.valid.until
		}
	}
	return until
}

// Run fetches and renews the keys until ctx ends. Call it once.
func (c *Client) Run(ctx context.Context) {
	for {
		pause := c.renew(ctx)
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// renew asks the KMS once, and returns how long to wait before the next time.
func (c *Client) renew(ctx context.Context) time.Duration {
	before := c.state.Load()
	keys, err := c.fetch(ctx, before.keys)
	if ctx.Err() != nil {
		return 0
	}
	after := &clientState{keys: keys}
	if err != nil {
		after.failure = refusal.Of(err)
	}
	now := c.now()
	until := after.lastUntil(now)
	after.keyless = until.IsZero()
	c.state.Store(after)

	c.report(before, after, until)
	pause := renewEvery
	if err == nil {
		c.backOff = 0
	} else {
		c.backOff = min(max(2*c.backOff, firstPause), maxPause)
		pause = c.backOff
	}
	if after.keyless {
		return min(pause, maxKeylessPause)
	}
	return min(pause, max(until.Sub(now)/4, firstPause))
}

// report logs what has changed, so that an outage takes one line, and its end another.
// It takes a third if the keys run out meanwhile.
func (c *Client) report(before, after *clientState, until time.Time) {
	switch {
	case after.failure == nil && before.failure != nil:
		c.log.Info("the KMS gives signing keys again", "until", until)
	case after.failure == nil && len(before.keys) == 0:
		c.log.Info("got signing keys from the KMS", "signer", c.signer, "until", until)
	case after.failure == nil, before.failure != nil && before.keyless == after.keyless:
		// Nothing is new.
	case after.keyless:
		c.log.Error("cannot get signing keys from the KMS, so no group key is delivered", "error", after.failure)
	default:
		c.log.Warn("cannot renew the signing keys; those at hand still work", "until", until, "error", after.failure)
	}
}

// fetch returns the keys to hold from now on, even with an error:
// those just fetched, or else those held that the KMS has not withdrawn.
func (c *Client) fetch(ctx context.Context, held []signingKeys) ([]signingKeys, error) {
	token, err := c.remote.token(ctx)
	if err != nil {
		return held, err
	}
	answer, err := c.remote.post(ctx, token, "init")
	if err != nil {
		return held, err
	}
	now := c.now()
	cert, err := answer.rootCertificate(now)
	if err == nil {
		err = c.prepareSender(cert.Z)
	}
	if errors.Is(err, errRevoked) {
		held = nil
	}
	if err != nil {
		return held, refusal.Unavailable.New("the KMS's certificate cannot be used: %v", err)
	}

	current := cert.PeriodAt(now)
	var failure error
	for _, period := range []uint64{current, current + 1} {
		keys, err := c.fetchPeriod(ctx, token, cert, period, now)
		if err == nil || errors.Is(err, errRevoked) {
			// Keys under an earlier certificate go once the new certificate has proved usable.
			held = slices.DeleteFunc(slices.Clone(held), func(old signingKeys) bool {
				return old.Period == period || old.Period < current || !sameCertificate(old.Certificate, cert.Certificate)
			})
		}
		if err == nil {
			held = append(held, keys)
			slices.SortFunc(held, func(a, b signingKeys) int { return a.valid.from.Compare(b.valid.from) })
		} else if failure == nil {
			failure = err
		}
	}
	return held, failure
}

func (c *Client) fetchPeriod(ctx context.Context, token string, cert certificate, period uint64, now time.Time) (signingKeys, error) {
	at := cert.PeriodStart(period)
	if at.Before(now) {
		at = now
	}
	answer, err := c.remote.keyProv(ctx, token, c.signer, at)
	if err != nil {
		return signingKeys{}, err
	}
	keys, err := answer.signingKeys(cert, c.sender, c.signer, period)
	if err != nil {
		// Joined, not given as the cause, which the log would then show twice.
		return signingKeys{}, errors.Join(refusal.Unavailable.New("the KMS's key set for period %d cannot be used: %v", period, err), err)
	}
	return keys, nil
}

// prepareSender makes the sender's costly tables only when Z is new.
func (c *Client) prepareSender(z []byte) error {
	if bytes.Equal(z, c.senderZ) {
		return nil
	}
	sender, err := sakke.NewSender(z)
	if err != nil {
		return fmt.Errorf("its PubEncKey is not valid: %w", err)
	}
	c.sender, c.senderZ = sender, z
	return nil
}

func sameCertificate(a, b mikey.Certificate) bool {
	return a.KMSURI == b.KMSURI && a.Period == b.Period && a.Offset == b.Offset && bytes.Equal(a.Z, b.Z) && bytes.Equal(a.KPAK, b.KPAK)
}

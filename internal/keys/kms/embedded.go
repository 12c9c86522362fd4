package kms

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"runtime"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	periodSeconds = 30 * 24 * 60 * 60
	seedTimeout   = 5 * time.Second
	// maxQueueTime is how long a request waits for its turn at the costly work.
	maxQueueTime  = 10 * time.Second
	maxCachedSets = 1024
)

// EmbeddedConfig sets up an Embedded.
type EmbeddedConfig struct {
	// URI is the KMS URI. Signer is the URI under which gms signs, whose keys nobody may fetch.
	URI, Signer string
	// Seed gives the secret from which all keys derive. It is asked on every use, so it must be cheap.
	Seed func(ctx context.Context) ([32]byte, error)
	// Authenticate returns the caller, or refuses one who may not have keys.
	Authenticate func(*http.Request) (auth.Identity, error)
	// Log and Now are optional.
	Log *slog.Logger
	Now func() time.Time
}

// Embedded is a small KMS: a Source for gms, and an http.Handler for the paths under RootPath.
// It stores nothing, so replicas with one seed give the same keys.
type Embedded struct {
	config EmbeddedConfig
	// turns bounds the processors that users' requests can take from the rest of the server.
	turns chan struct{}

	mu     sync.Mutex
	domain *domain
}

// NewEmbedded does no costly work: that waits for the first use.
func NewEmbedded(config EmbeddedConfig) *Embedded {
	config.Log, config.Now = logOrDiscard(config.Log), clockOrDefault(config.Now)
	return &Embedded{config: config, turns: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/2))}
}

// Credentials derives the signer's keys for a time.
func (e *Embedded) Credentials(now time.Time) (Credentials, error) {
	ctx, cancel := context.WithTimeout(context.Background(), seedTimeout)
	defer cancel()
	d, err := e.currentDomain(ctx)
	if err != nil {
		return Credentials{}, err
	}
	credentials, err := d.credentials(e.config.Signer, d.certificate.PeriodAt(now))
	if err != nil {
		return Credentials{}, refusal.Unavailable.New("the embedded KMS cannot derive the signing keys").Because(err)
	}
	return credentials, nil
}

// LastUntil returns the end of the next period, as a Client's would, or zero without the seed.
func (e *Embedded) LastUntil(now time.Time) time.Time {
	ctx, cancel := context.WithTimeout(context.Background(), seedTimeout)
	defer cancel()
	if _, err := e.config.Seed(ctx); err != nil {
		return time.Time{}
	}
	periods := mikey.Certificate{Period: periodSeconds}
	return periods.PeriodStart(periods.PeriodAt(now) + 2)
}

// currentDomain returns the master keys of the present seed.
func (e *Embedded) currentDomain(ctx context.Context) (*domain, error) {
	seed, err := e.config.Seed(ctx)
	if err != nil {
		if refused := refusal.Of(err); refused.Kind == refusal.Unavailable {
			return nil, refused
		}
		return nil, refusal.Unavailable.New("the embedded KMS cannot get its secret").Because(err)
	}
	digest := sha256.Sum256(seed[:])
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.domain == nil || subtle.ConstantTimeCompare(digest[:], e.domain.seedDigest[:]) == 0 {
		d, err := newDomain(e.config.URI, seed)
		if err != nil {
			return nil, refusal.Unavailable.New("the embedded KMS cannot derive its master keys").Because(err)
		}
		d.seedDigest, e.domain = digest, d
	}
	return e.domain, nil
}

// keySet returns a user's keys for a period. The caller has checked that the user may have them.
func (e *Embedded) keySet(ctx context.Context, d *domain, user string, period uint64) (keySetElement, error) {
	uid := d.certificate.UID(user, period)
	if set, ok := d.issued.GetIfPresent(string(uid[:])); ok {
		return *set, nil
	}
	ctx, cancel := context.WithTimeout(ctx, maxQueueTime)
	defer cancel()
	select {
	case e.turns <- struct{}{}:
		defer func() { <-e.turns }()
	case <-ctx.Done():
		return keySetElement{}, refusal.TooMany.New("the KMS is busy with other requests for keys; try again")
	}
	// An equal request may have had its turn meanwhile.
	if set, ok := d.issued.GetIfPresent(string(uid[:])); ok {
		return *set, nil
	}
	set, err := d.issue(user, period, mikey.RawID)
	if err == nil {
		d.issued.Set(string(uid[:]), &set)
	}
	return set, err
}

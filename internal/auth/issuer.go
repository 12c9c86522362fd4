package auth

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	refreshInterval = time.Minute
	// fetchGap is the least time between fetches, whatever tokens arrive.
	fetchGap   = time.Second
	maxBackoff = 15 * time.Second
	// maxKeyWait is how long a token with an unknown key waits for a fetch.
	maxKeyWait = fetchGap + fetchTimeout
	// firstFetchWait is how long after the start the saved keys give way to a fetch, which may withdraw them.
	firstFetchWait = time.Second
)

// issuer keeps an OpenID issuer's keys fresh. Only run fetches; requests read
// its last result without a lock, and may ask for the next one early.
type issuer struct {
	source  *keySource
	log     *slog.Logger
	state   atomic.Pointer[issuerState]
	started atomic.Uint64 // fetches begun
	wanted  chan struct{}

	file    keySetFile
	created time.Time
	// saveFailed belongs to run.
	saveFailed bool
}

// issuerState is what is known after a fetch. It never changes.
type issuerState struct {
	fetch    uint64
	keys     keySet // of the last fetch that worked
	hadKeys  bool   // now or earlier
	failure  *refusal.Error
	replaced chan struct{}
}

func newIssuer(source *keySource, file keySetFile, log *slog.Logger) *issuer {
	i := &issuer{
		source: source,
		log:    cmp.Or(log, slog.Default()).With("issuer", source.issuer),
		wanted: make(chan struct{}, 1),

		file:    file,
		created: time.Now(),
	}
	keys, err := file.load()
	if err != nil {
		i.log.Warn("the issuer's saved keys cannot be used", "error", err)
	}
	i.state.Store(&issuerState{keys: keys, hadKeys: len(keys) > 0, replaced: make(chan struct{})})
	return i
}

// awaitFirstFetch returns at once, except in the first moment after the start.
func (i *issuer) awaitFirstFetch(ctx context.Context) {
	if state := i.state.Load(); state.fetch == 0 {
		wait(ctx, firstFetchWait-time.Since(i.created), state.replaced)
	}
}

func (i *issuer) save(keys keySet) {
	err := i.file.save(keys)
	if err != nil && !i.saveFailed {
		i.log.Warn("the issuer's keys cannot be saved, so a restart will need the issuer", "error", err)
	}
	i.saveFailed = err != nil
}

func (i *issuer) run(ctx context.Context) {
	defer i.source.client.CloseIdleConnections()
	backoff := fetchGap
	for {
		// This fetch serves every request for a refresh made so far.
		select {
		case <-i.wanted:
		default:
		}
		fetch := i.started.Add(1)
		keys, failure := i.source.fetch(ctx)
		if ctx.Err() != nil {
			return
		}
		if failure == nil {
			i.save(keys)
		}
		i.record(fetch, keys, failure)

		pause := refreshInterval
		if failure != nil {
			pause, backoff = backoff, min(2*backoff, maxBackoff)
		} else {
			backoff = fetchGap
		}
		if !wait(ctx, fetchGap, nil) || !wait(ctx, pause-fetchGap, i.wanted) {
			return
		}
	}
}

// wait pauses for a time or until woken, and reports false if ctx ends first.
func wait(ctx context.Context, pause time.Duration, wake <-chan struct{}) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
	case <-wake:
	}
	return true
}

// record publishes the result of a fetch, and logs it if it differs from the last.
func (i *issuer) record(fetch uint64, keys keySet, failure *refusal.Error) {
	last := i.state.Load()
	switch {
	case failure != nil:
		keys = last.keys
		if last.failure == nil || last.failure.Message != failure.Message {
			i.log.Warn("the issuer is down; keeping its known keys and retrying", "keys", keys.ids(), "error", failure)
		}
	case last.fetch > 0 && last.failure == nil && slices.Equal(keys.ids(), last.keys.ids()):
	case len(keys) == 0:
		i.log.Warn("the issuer publishes no RS256 or ES256 signing key, so its tokens are refused")
	case last.failure != nil:
		i.log.Info("the issuer is up again", "keys", keys.ids())
	default:
		i.log.Info("fetched the issuer's keys", "keys", keys.ids())
	}
	i.state.Store(&issuerState{fetch: fetch, keys: keys, hadKeys: last.hadKeys || len(keys) > 0, failure: failure, replaced: make(chan struct{})})
	close(last.replaced)
}

// publishes reports whether a key has not been withdrawn.
func (i *issuer) publishes(key *issuerKey) bool {
	return slices.ContainsFunc(i.state.Load().keys, key.equal)
}

// verify returns the key that signed a token. It calls a key unknown only after
// a fetch that began after the token arrived: an earlier one may have missed it.
func (i *issuer) verify(ctx context.Context, token *jwt.Token, beforeWaiting func()) (*issuerKey, error) {
	if algorithm := token.Method.Alg(); algorithm != rs256 && algorithm != es256 {
		return nil, refusal.InvalidToken.New("the token's algorithm must be RS256 or ES256")
	}
	arrived := i.started.Load()
	timeout := time.After(maxKeyWait)
	i.awaitFirstFetch(ctx)
	for asked := false; ; asked = true {
		state := i.state.Load()
		switch key, named := state.keys.signer(token); {
		case key != nil:
			return key, nil
		case named:
			return nil, refusal.InvalidToken.New("the token's signature is wrong")
		}
		if !asked {
			i.askForFetch()
		}
		switch {
		case state.failure != nil:
			return nil, refusal.Unavailable.New("the token's key is not known, and %s; try again", state.failure.Message)
		case state.fetch > arrived:
			return nil, refusal.InvalidToken.New("the token is not signed by a key that the issuer publishes")
		}
		beforeWaiting()
		select {
		case <-state.replaced:
			continue
		case <-timeout:
		case <-ctx.Done():
		}
		return nil, refusal.Unavailable.New("the token's key is not known, and the issuer has not answered yet; try again").Because(ctx.Err())
	}
}

func (i *issuer) askForFetch() {
	select {
	case i.wanted <- struct{}{}:
	default:
	}
}

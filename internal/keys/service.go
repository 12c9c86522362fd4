package keys

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/maypok86/otter/v2"
	"golang.org/x/sync/singleflight"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Config is how keys are made.
type Config struct {
	// KMS is nil if the server has no key management server, and so no keys.
	KMS      kms.Source
	Secret   *Secret
	Lifetime time.Duration
	Format   mikey.Format
}

// Service is every operation on group keys.
type Service struct {
	config    Config
	documents *xdm.Server
	groups    *groups.Service
	store     *store.Store

	// verified holds each group's current key, by canonical ID, and verifying lets one goroutine check or make it.
	verified  *otter.Cache[string, *verifiedKey]
	verifying singleflight.Group
	// wrapped holds the costly part of each member's message.
	wrapped *otter.Cache[string, *[sakke.DataBytes]byte]
	// working is a semaphore for wrapping and signing, so that key work cannot crowd out other work.
	working chan struct{}

	madeMu sync.Mutex
	made   map[client.KeyCause]int
}

// NewService returns the keys of a server's groups. They take up to an eighth of the memory that documents may.
func NewService(documents *xdm.Server, groups *groups.Service, st *store.Store, config Config) *Service {
	const verifiedBytes, wrappedBytes = 1024, 512
	half := documents.Config().CacheBytes / 16
	return &Service{
		config: config, documents: documents, groups: groups, store: st,
		verified: otter.Must(&otter.Options[string, *verifiedKey]{MaximumSize: max(half/verifiedBytes, 1024)}),
		wrapped:  otter.Must(&otter.Options[string, *[sakke.DataBytes]byte]{MaximumSize: half/wrappedBytes + 1}),
		working:  make(chan struct{}, runtime.GOMAXPROCS(0)), made: map[client.KeyCause]int{},
	}
}

// NoKMS is what people are told of a server that has no key management server.
const NoKMS = "protected groups have no keys, so radios cannot talk in them; start gms with --kms-url or --kms-embedded"

// IsOn reports whether the server has a key management server.
func (s *Service) IsOn() bool { return s.config.KMS != nil }

// Problem says why this replica can hand out no key just now, or is nil.
func (s *Service) Problem(ctx context.Context) error {
	if !s.IsOn() {
		return refusal.Conflict.New(NoKMS)
	}
	if _, err := s.config.Secret.get(ctx); err != nil {
		return err
	}
	if now := s.documents.Config().Now(); !s.config.KMS.LastUntil(now).After(now) {
		return refusal.Unavailable.New("gms has no signing keys from the key management server, so it hands out no group keys; its log has the cause")
	}
	return nil
}

// RunChecks keeps checking the secret until ctx ends, so that putting the right file in place needs no restart.
func (s *Service) RunChecks(ctx context.Context) {
	for wasLacking := false; s.IsOn(); {
		_, err := s.config.Secret.check(ctx)
		if err != nil && !wasLacking && ctx.Err() == nil {
			s.documents.Config().Log.Warn("group keys cannot be made", "error", err)
		}
		wasLacking = err != nil
		select {
		case <-ctx.Done():
			return
		case <-time.After(5 * time.Second):
		}
	}
}

// Made returns how many keys this replica has made for a cause.
func (s *Service) Made(cause client.KeyCause) int {
	s.madeMu.Lock()
	defer s.madeMu.Unlock()
	return s.made[cause]
}

// SigningTimeLeft returns how long the signing keys at hand last; 0 if there are none.
func (s *Service) SigningTimeLeft() time.Duration {
	now := s.documents.Config().Now()
	return max(s.config.KMS.LastUntil(now).Sub(now), 0)
}

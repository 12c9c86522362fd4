package server

import (
	"cmp"
	"context"
	"net/http"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/uri"
)

// startKeys gives the server its group keys, and the key management server that the configuration asks for.
func (s *server) startKeys(ctx context.Context, workers *sync.WaitGroup) {
	domain := cmp.Or(s.Domain, "localhost")
	if s.Demo {
		domain = uri.Domain(demo.Owner)
	}
	wanted := s.Keys
	signer := cmp.Or(wanted.Signer, "sip:gms@"+domain)
	config := keys.Config{Secret: keys.NewSecret(s.DataDir, s.store), Lifetime: wanted.Lifetime, Format: wanted.Format}
	switch {
	case wanted.KMS.URL != "":
		wanted.KMS.Signer, wanted.KMS.Log = signer, s.Log
		client := kms.NewClient(wanted.KMS)
		workers.Go(func() { client.Run(ctx) })
		config.KMS = client
	case wanted.Embedded:
		embedded := kms.NewEmbedded(kms.EmbeddedConfig{URI: "kms." + domain, Signer: signer, Seed: config.Secret.KMSSeed, Authenticate: s.admitScreened, Log: s.Log})
		config.KMS, s.embeddedKMS, s.Users.HasOwnKMS = embedded, embedded, true
	default:
		s.Users.AddNeed(keys.NoKMS)
	}
	s.keys = keys.NewService(s.Documents, s.Groups, s.store, config)
	s.metrics.FollowKeys(s.keys)
	workers.Go(func() { s.keys.RunChecks(ctx) })
	workers.Go(func() { s.keys.RunReserve(ctx) })
}

// admitScreened is admit for a request that reads no document, and so would not find out that its user is suspended.
func (s *server) admitScreened(r *http.Request) (auth.Identity, error) {
	who, err := s.admit(r)
	if err == nil {
		err = s.Documents.Screen(r.Context(), who)
	}
	return who, err
}

package keys

import (
	"context"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// SecretFile is the name of the secret in the data directory.
const SecretFile = "key-secret"

// Secret is the one that every key is derived from. The database holds its fingerprint, so
// that a replica with another secret hands out nothing rather than keys that nobody else has.
type Secret struct {
	path  string
	store *store.Store
	// known is nil until the first check.
	known atomic.Pointer[secretState]
}

// secretState has either a value or a problem.
type secretState struct {
	value   []byte
	problem error
}

// NewSecret returns the secret of a data directory. It reads nothing until it is used.
func NewSecret(dataDir string, st *store.Store) *Secret {
	return &Secret{path: filepath.Join(dataDir, SecretFile), store: st}
}

// derive returns 32 bytes for one purpose.
func derive(secret []byte, salt, purpose string) [32]byte {
	derived, _ := hkdf.Key(sha256.New, secret, []byte(salt), "gms "+purpose, 32) // it fails only for other lengths
	return [32]byte(derived)
}

func fingerprintOf(secret []byte) string {
	digest := derive(secret, "", "fingerprint")
	return hex.EncodeToString(digest[:8])
}

// KMSSeed returns what the embedded key management server derives its master secrets from.
func (s *Secret) KMSSeed(ctx context.Context) ([32]byte, error) {
	secret, err := s.get(ctx)
	if err != nil {
		return [32]byte{}, err
	}
	return derive(secret, "", "embedded KMS"), nil
}

// get goes by the last check.
func (s *Secret) get(ctx context.Context) ([]byte, error) {
	if known := s.known.Load(); known != nil {
		return known.value, known.problem
	}
	return s.check(ctx)
}

// check holds the file against the database. The first replica creates the file, and records its fingerprint.
func (s *Secret) check(ctx context.Context) ([]byte, error) {
	wanted, err := s.store.GetKeySecret(ctx)
	if errors.Is(err, store.ErrNotFound) {
		if err := s.adopt(ctx, false); err != nil {
			return nil, err
		}
		wanted, err = s.store.GetKeySecret(ctx)
	}
	if err != nil {
		return nil, store.Unavailable(err)
	}
	secret, err := s.read()
	if err == nil && fingerprintOf(secret) != wanted {
		secret, err = nil, errors.New("it is another one")
	}
	if err != nil {
		err = lacksSecret(err)
	}
	s.known.Store(&secretState{secret, err})
	return secret, err
}

func lacksSecret(cause error) error {
	return refusal.Unavailable.New("this replica lacks the secret that the group keys are made from, or has another, so it hands out none; copy the file %s "+
		"from another replica's data directory, or if it is lost, run gms key rotate --all --new-secret", SecretFile).Because(cause)
}

// adopt records the file's fingerprint, after creating the file if there is none.
func (s *Secret) adopt(ctx context.Context, replace bool) error {
	secret, err := s.read()
	if errors.Is(err, fs.ErrNotExist) {
		fresh := make([]byte, 32)
		_, _ = rand.Read(fresh) // it never fails
		if err = auth.CreateSecretFile(s.path, fmt.Appendf(nil, "%x\n", fresh)); err == nil {
			secret, err = s.read()
		}
	}
	if err != nil {
		return refusal.Unavailable.New("the file %s in the data directory cannot be written, or does not hold 64 hexadecimal digits, so there are no group keys", SecretFile).Because(err)
	}
	if err := s.store.SetKeySecret(ctx, fingerprintOf(secret), replace); err != nil {
		return store.Unavailable(err)
	}
	return nil
}

func (s *Secret) read() ([]byte, error) {
	text, err := os.ReadFile(s.path)
	if err != nil {
		return nil, err
	}
	secret, err := hex.DecodeString(strings.TrimSpace(string(text)))
	if err != nil || len(secret) != 32 { // the error would quote a part of it
		return nil, fmt.Errorf("%s must hold 64 hexadecimal digits", s.path)
	}
	return secret, nil
}

package auth

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// IssuerKeysFile is the file in the data directory that keeps the issuer's public keys across a restart.
const IssuerKeysFile = "issuer-keys.json"

// keySetFile holds the key set of the last fetch that worked. With no path it holds nothing.
type keySetFile struct {
	path string
	// source is a digest of the issuer and the JWKS URL, since a URL may hold a password.
	source string
}

type savedKeys struct {
	Source string            `json:"source"`
	Keys   []json.RawMessage `json:"keys"`
}

func newKeySetFile(config Config) keySetFile {
	if config.DataDir == "" {
		return keySetFile{}
	}
	source := sha256.Sum256(fmt.Appendf(nil, "%q %q", config.Issuer, config.JWKSURL))
	return keySetFile{path: filepath.Join(config.DataDir, IssuerKeysFile), source: fmt.Sprintf("%x", source)}
}

// load returns no keys if there is no file, or if the file is from another source.
func (f keySetFile) load() (keySet, error) {
	content, err := os.ReadFile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var saved savedKeys
	if err := json.Unmarshal(content, &saved); err != nil || saved.Source != f.source {
		return nil, err
	}
	// A file that cannot be replaced may hold a key that was withdrawn long ago.
	draft, err := os.CreateTemp(filepath.Dir(f.path), "."+IssuerKeysFile+"-*")
	if err != nil {
		return nil, err
	}
	return parseKeySet(saved.Keys), errors.Join(draft.Close(), os.Remove(draft.Name()))
}

func (f keySetFile) save(keys keySet) error {
	if f.path == "" {
		return nil
	}
	saved := savedKeys{Source: f.source}
	for _, key := range keys {
		saved.Keys = append(saved.Keys, key.published)
	}
	content, err := json.Marshal(saved)
	if err != nil {
		return err
	}
	if present, err := os.ReadFile(f.path); err == nil && bytes.Equal(present, content) {
		return nil
	}
	// The old set goes first, so that a full disk cannot keep a withdrawn key.
	if err := os.Remove(f.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return CreateSecretFile(f.path, content)
}

package auth

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/mcx-gms/gms/internal/uri"
)

const (
	// KeyFile is the name of the local key in the data directory.
	KeyFile = "token-key.pem"
	// localIssuer is the iss of the local key's tokens. It is no URL, so no OpenID issuer has it.
	localIssuer = "gms"
	// systemUserClaim is for the log of changes, and is believed only in the local key's tokens.
	systemUserClaim = "system_user"
)

// Key is the local key, which signs the tokens of `gms token`.
type Key struct {
	private *ecdsa.PrivateKey
}

// OpenKey reads the key in a data directory, and creates both if they are
// missing. Processes that race all get the same key.
func OpenKey(dataDir string) (*Key, error) {
	key, err := ReadKey(dataDir)
	if !errors.Is(err, fs.ErrNotExist) {
		return key, err
	}
	if err := createKey(filepath.Join(dataDir, KeyFile)); err != nil {
		return nil, fmt.Errorf("create the token key: %w", err)
	}
	return ReadKey(dataDir)
}

// ReadKey reads the key in a data directory, and creates nothing.
func ReadKey(dataDir string) (*Key, error) {
	path := filepath.Join(dataDir, KeyFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("read the token key: %w", err)
	}
	private, err := jwt.ParseECPrivateKeyFromPEM(text)
	if err != nil || private.Curve != elliptic.P256() {
		return nil, fmt.Errorf("%s is damaged: it must hold a P-256 private key in PEM form; "+
			"restore it, or delete it to get a new key and void the tokens of the old one", path)
	}
	return &Key{private: private}, nil
}

func createKey(path string) error {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return err
	}
	return CreateSecretFile(path, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))
}

// Sign returns a token for a user in all three services, with every service scope.
func (k *Key) Sign(user string, roles Roles, ttl time.Duration) (string, error) {
	return k.SignFor("", user, roles, ttl)
}

// SignFor is Sign for a command that a system user runs, whom the log of changes then names too.
func (k *Key) SignFor(systemUser, user string, roles Roles, ttl time.Duration) (string, error) {
	if err := uri.Check(user); err != nil {
		return "", fmt.Errorf("%q cannot be a user: %w", user, err)
	}
	now := time.Now()
	claims := jwt.MapClaims{
		"iss":        localIssuer,
		"sub":        user,
		"iat":        now.Unix(),
		"exp":        now.Add(ttl).Unix(),
		"mcptt_id":   user,
		"mcvideo_id": user,
		"mcdata_id":  user,
		"scope":      strings.Join(scopeNames(roles), " "),
	}
	if systemUser != "" {
		claims[systemUserClaim] = systemUser
	}
	return jwt.NewWithClaims(jwt.SigningMethodES256, claims).SignedString(k.private)
}

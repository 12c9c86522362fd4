package mikey

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"time"
)

// The function codes of the key derivations (F.1.3, F.1.5).
const (
	deriveUserSalt      = 0x50
	deriveProtectionKey = 0x53
)

// keyIDMask leaves out the top 4 bits of a key's ID, which give its purpose. A GMK's is 0 (5.2.3).
const keyIDMask = 1<<28 - 1

// GroupKey is a GMK with its parameters. It prints, and encodes as text or JSON, as its ID alone.
type GroupKey struct {
	Secret, Rand       [16]byte
	ID                 uint32 // below 2²⁸
	Group              string
	Activation, Expiry time.Time // in whole seconds; zero means on receipt, and never
}

// UserKeyID returns the GUK-ID, by which one user knows the key (5.2.3).
func (k GroupKey) UserKeyID(uri string) uint32 {
	return k.ID ^ userSalt(k.Secret, uri)
}

func (k GroupKey) String() string { return fmt.Sprintf("GMK %08x", k.ID) }

// Format keeps the secret out of logs, whatever the verb.
func (k GroupKey) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, k.String()) }

// MarshalText keeps the secret out of JSON, and so out of structured logs.
func (k GroupKey) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

func userSalt(gmk [16]byte, uri string) uint32 {
	return binary.BigEndian.Uint32(derive(gmk, deriveUserSalt, []byte(uri))[28:]) & keyIDMask
}

// protectionKey returns the key that encrypts the key parameters (F.1.5).
func protectionKey(gmk [16]byte, userKeyID uint32) []byte {
	return derive(gmk, deriveProtectionKey, binary.BigEndian.AppendUint32(nil, userKeyID))[16:]
}

func derive(key [16]byte, function byte, parameter []byte) []byte {
	mac := hmac.New(sha256.New, key[:])
	mac.Write(appendThenLength([]byte{function}, parameter))
	return mac.Sum(nil)
}

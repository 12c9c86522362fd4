package mikey

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
)

// Format is the layout of the key parameters (E.6). No one layout suits every client.
type Format int

// The layouts of the key parameters.
const (
	Bare    Format = iota // as Streamwide writes them
	Wrapped               // inside an element, as openMCX wants them
)

// formatCodes are the codes around the ciphertext, which come from implementations.
var formatCodes = [...]struct{ messageType, tag byte }{
	Bare:    {0x43, 0x00},
	Wrapped: {0x0a, 0x78},
}

const (
	tagWrapper = 0x79
	tagGroupID = 0x7b

	protectedHeaderBytes = 32
	ivBytes              = 16
	algorithmAES128GCM   = 1

	keyTypeGMK   = 0
	statusUsable = 1 // a bit; a key without it is revoked
)

// ErrRevoked says that a genuine message withdraws its key.
var ErrRevoked = errors.New("the message marks its key as revoked")

// protectParameters returns the key parameters, encrypted as 8.5.4 says.
func (m Message) protectParameters(userKeyID uint32) ([]byte, error) {
	aead, err := parametersCipher(m.Key.Secret, userKeyID)
	if err != nil {
		return nil, err
	}
	iv := make([]byte, ivBytes)
	if _, err := rand.Read(iv); err != nil {
		return nil, err
	}
	codes := formatCodes[m.Format]
	header := appendSeconds([]byte{codes.messageType}, m.Time)
	header = append(header, 0, 0, 0, 0, 0, algorithmAES128GCM) // no payload ID or sequence number
	header = binary.BigEndian.AppendUint32(append(header, iv...), userKeyID)

	plaintext := m.Key.parameters()
	if m.Format == Wrapped {
		plaintext = appendField([]byte{tagWrapper}, plaintext)
	}
	ciphertext := aead.Seal(nil, iv, plaintext, header)
	return appendField(append(header, codes.tag), ciphertext), nil
}

// parameters returns the plaintext of E.6.1.
func (k GroupKey) parameters() []byte {
	b := binary.BigEndian.AppendUint32([]byte{keyTypeGMK}, statusUsable)
	b = appendSeconds(appendSeconds(b, k.Activation), k.Expiry)
	b = appendField(b, nil) // no text
	if k.Group == "" {
		return appendField(b, []byte{0})
	}
	return appendField(b, appendField([]byte{1, tagGroupID}, []byte(k.Group)))
}

// decryptParameters returns the plaintext of E.6.1 from either format.
func decryptParameters(protected []byte, gmk [16]byte, userKeyID uint32) ([]byte, error) {
	r := reader{rest: protected}
	header, tag, ciphertext := r.take(protectedHeaderBytes), r.byte(), r.field()
	if r.short || len(r.rest) > 0 {
		return nil, errors.New("the encrypted key parameters have the wrong length")
	}
	algorithm, iv := header[11], header[12:12+ivBytes]
	if algorithm != algorithmAES128GCM {
		return nil, fmt.Errorf("the key parameters use algorithm %d; only AES-128-GCM (1) is supported", algorithm)
	}
	aead, err := parametersCipher(gmk, userKeyID)
	if err != nil {
		return nil, err
	}
	plaintext, err := aead.Open(nil, iv, ciphertext, header)
	if err != nil {
		return nil, errors.New("the key parameters were not encrypted for this key")
	}
	if tag != formatCodes[Wrapped].tag {
		return plaintext, nil
	}
	r = reader{rest: plaintext}
	wrapper, plaintext := r.byte(), r.field()
	if r.short || wrapper != tagWrapper {
		return nil, errors.New("the key parameters lack their wrapper")
	}
	return plaintext, nil
}

// readParameters sets the key's times, and its group to the first that the plaintext names.
func (k *GroupKey) readParameters(plaintext []byte) error {
	r := reader{rest: plaintext}
	keyType, status := r.byte(), r.number(4)
	k.Activation, k.Expiry = r.seconds(), r.seconds()
	r.field() // text for people
	var groups reader
	if len(r.rest) > 0 { // TS 33.179 ends the parameters before the groups
		groups.rest = r.field()
	}
	var ids []string
	if len(groups.rest) > 0 {
		for range groups.byte() {
			groups.byte() // the tag
			ids = append(ids, string(groups.field()))
		}
	}
	switch {
	case r.short || groups.short:
		return errors.New("the key parameters are cut short")
	case keyType != keyTypeGMK:
		return fmt.Errorf("the key has type %d; a group key has type 0", keyType)
	case status&statusUsable == 0:
		return ErrRevoked
	}
	if len(ids) > 0 {
		k.Group = ids[0]
	}
	return nil
}

func parametersCipher(gmk [16]byte, userKeyID uint32) (cipher.AEAD, error) {
	block, err := aes.NewCipher(protectionKey(gmk, userKeyID))
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithNonceSize(block, ivBytes)
}

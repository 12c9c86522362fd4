package mikey

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
)

// The types of payload (RFC 3830 §6.1, RFC 6043, RFC 6509 §4).
const (
	payloadSignature = 4
	payloadTimestamp = 5
	payloadPolicy    = 10
	payloadRand      = 11
	payloadIdentity  = 14
	payloadExtension = 21
	payloadSAKKE     = 26
)

// The roles of an identity payload. A hidden identity is a UID in place of a URI (E.7).
const (
	roleSender          = 1
	roleRecipient       = 2
	roleSenderKMS       = 6
	roleRecipientKMS    = 7
	roleHiddenSender    = 8
	roleHiddenRecipient = 9
)

// The types of the header's map of crypto sessions.
const (
	mapSRTP    = 0
	mapEmpty   = 1
	mapGeneric = 2
)

const (
	version             = 1
	dataTypeSAKKE       = 26
	prfHMACSHA256       = 1
	timestampUTC        = 0
	identityURI         = 1
	parameterSet        = 1
	schemeUID           = 2
	extensionParameters = 7
	signatureHeader     = 2<<12 | eccsi.SignatureBytes // the type, ECCSI, and the length
)

const (
	// MaxMessageBytes is the most that Parse reads. A usual message has about 700 bytes.
	MaxMessageBytes = 64 << 10
	// maxURIBytes keeps a message's five URIs within MaxMessageBytes, and each length within 2 bytes.
	maxURIBytes = 8 << 10
)

// Message is an I_MESSAGE that gives a group key to one user (E.2).
type Message struct {
	Key              GroupKey
	From, To, KMSURI string
	// Time must lie in the key period of the signer and of Encapsulated: the recipient finds both UIDs from it.
	Time   time.Time
	Format Format
	// Encapsulated is the key's secret, sent with SAKKE to the UID of To.
	Encapsulated [sakke.DataBytes]byte
}

// Sign returns the message's bytes. The signer must be that of From.
func (m Message) Sign(signer *eccsi.Signer) ([]byte, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	userKeyID := m.Key.UserKeyID(m.To)
	parameters, err := m.protectParameters(userKeyID)
	if err != nil {
		return nil, err
	}

	// Each payload begins with the type of the next.
	b := append(make([]byte, 0, 1024), version, dataTypeSAKKE, payloadTimestamp, prfHMACSHA256)
	b = append(binary.BigEndian.AppendUint32(b, userKeyID), 0, mapEmpty)
	b = appendTimestamp(append(b, payloadRand, timestampUTC), m.Time)
	b = append(append(b, payloadIdentity, byte(len(m.Key.Rand))), m.Key.Rand[:]...)
	b = appendField(append(b, payloadIdentity, roleSender, identityURI), []byte(m.From))
	b = appendField(append(b, payloadIdentity, roleRecipient, identityURI), []byte(m.To))
	b = appendField(append(b, payloadIdentity, roleSenderKMS, identityURI), []byte(m.KMSURI))
	b = appendField(append(b, payloadSAKKE, roleRecipientKMS, identityURI), []byte(m.KMSURI))
	b = appendField(append(b, payloadExtension, parameterSet, schemeUID), m.Encapsulated[:])
	b = appendField(append(b, payloadSignature, extensionParameters), parameters)
	b = binary.BigEndian.AppendUint16(b, signatureHeader)

	signature, err := signer.Sign(b)
	if err != nil {
		return nil, err
	}
	return append(b, signature...), nil
}

// check refuses what the message's fields cannot hold.
func (m Message) check() error {
	switch {
	case m.From == "" || m.To == "" || m.KMSURI == "":
		return errors.New("a key message needs the URIs of its sender, its recipient and their KMS")
	case max(len(m.From), len(m.To), len(m.KMSURI), len(m.Key.Group)) > maxURIBytes:
		return fmt.Errorf("a URI in a key message may have at most %d bytes", maxURIBytes)
	case m.Format != Bare && m.Format != Wrapped:
		return fmt.Errorf("unknown format %d of key parameters", m.Format)
	case m.Key.ID > keyIDMask:
		return fmt.Errorf("the key's ID is %08x; the top 4 bits of a group key's ID must be 0", m.Key.ID)
	case m.Time.Unix() <= 0 || m.Time.Unix() > lastTimestamp:
		return fmt.Errorf("a key message's time must be between 1970 and 2104, not %s", m.Time.Format(time.RFC3339))
	}
	for _, t := range []time.Time{m.Key.Activation, m.Key.Expiry} {
		if !t.IsZero() && (t.Unix() <= 0 || t.Unix() >= 1<<40) {
			return fmt.Errorf("key parameters cannot hold the time %s", t.Format(time.RFC3339))
		}
	}
	return nil
}

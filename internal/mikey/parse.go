package mikey

import (
	"errors"
	"fmt"
	"time"

	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
)

// Parsed is what anyone can read in an I_MESSAGE. None of it is verified.
// Its slices are parts of the message.
type Parsed struct {
	UserKeyID    uint32 // the GUK-ID
	Time         time.Time
	Rand         [16]byte
	From, To     Identity
	Encapsulated [sakke.DataBytes]byte
	Parameters   []byte // encrypted
	Signed       []byte // all that the signature covers
	Signature    []byte
}

// Identity is a message's sender or recipient.
type Identity struct {
	URI    string   // empty if the identity is hidden
	Hidden [32]byte // the UID, if the identity is hidden (E.7)
	KMSURI string   // may be empty
}

// UID returns the identity's UID for a key period.
func (i Identity) UID(c Certificate, period uint64) [32]byte {
	if i.URI == "" {
		return i.Hidden
	}
	return c.UID(i.URI, period)
}

// The parts that a message has at most once, as errors name them.
const (
	partTimestamp    = "timestamp"
	partRand         = "RAND"
	partSender       = "sender"
	partRecipient    = "recipient"
	partSenderKMS    = "KMS of the sender"
	partRecipientKMS = "KMS of the recipient"
	partSAKKE        = "SAKKE payload"
	partParameters   = "key parameters payload"
)

type parser struct {
	reader
	parsed Parsed
}

// Parse reads an I_MESSAGE whose payloads come in any order before the signature.
// It skips security policies, the map of crypto sessions, and unknown extensions and roles.
func Parse(message []byte) (*Parsed, error) {
	if len(message) > MaxMessageBytes {
		return nil, fmt.Errorf("the MIKEY message has %d bytes; the limit is %d", len(message), MaxMessageBytes)
	}
	p := parser{reader: reader{rest: message}}
	err := p.message()
	if p.short { // any other error came from reading past the end
		err = errors.New("is cut short")
	}
	if err != nil {
		return nil, fmt.Errorf("the MIKEY message %w", err)
	}
	signed := len(message) - eccsi.SignatureBytes
	p.parsed.Signed = message[:signed:signed]
	return &p.parsed, nil
}

func (p *parser) message() error {
	next, err := p.header()
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for next != payloadSignature && !p.short {
		current := next
		next = p.byte()
		part, err := p.payload(current)
		if err != nil {
			return err
		}
		if part != "" && seen[part] {
			return fmt.Errorf("has more than one %s", part)
		}
		seen[part] = true
	}
	if p.number(2) != signatureHeader {
		return fmt.Errorf("has a signature that is not ECCSI of %d bytes", eccsi.SignatureBytes)
	}
	p.parsed.Signature = p.take(eccsi.SignatureBytes)
	if len(p.rest) > 0 {
		return errors.New("goes on after its signature")
	}
	for _, part := range []string{partTimestamp, partRand, partSender, partRecipient, partSAKKE, partParameters} {
		if !seen[part] {
			return fmt.Errorf("has no %s", part)
		}
	}
	return nil
}

// header returns the type of the first payload.
func (p *parser) header() (next byte, err error) {
	if v, dataType := p.byte(), p.byte(); v != version || dataType != dataTypeSAKKE {
		return 0, fmt.Errorf("has version %d and type %d; MIKEY-SAKKE has 1 and 26", v, dataType)
	}
	next = p.byte()
	p.byte() // the V flag and the pseudo-random function
	p.parsed.UserKeyID = uint32(p.number(4))
	switch sessions, mapType := int(p.byte()), p.byte(); mapType {
	case mapEmpty:
	case mapSRTP:
		p.take(9 * sessions)
	case mapGeneric:
		for range sessions {
			p.take(2)                    // the session's ID and protocol
			p.take(int(p.byte() & 0x7f)) // its policies
			p.field()                    // its data
			p.take(int(p.byte()))        // its security parameter index
		}
	default:
		return 0, fmt.Errorf("has a map of unknown type %d", mapType)
	}
	return next, nil
}

// payload reads one payload after its first byte. The part is empty if the payload was skipped.
func (p *parser) payload(payloadType byte) (part string, err error) {
	switch payloadType {
	case payloadTimestamp:
		if kind := p.byte(); kind != timestampUTC {
			return "", fmt.Errorf("has a timestamp of type %d; only NTP-UTC (0) is supported", kind)
		}
		p.parsed.Time = p.timestamp()
		return partTimestamp, nil
	case payloadRand:
		return partRand, fill(p.parsed.Rand[:], p.take(int(p.byte())), partRand)
	case payloadIdentity:
		return p.identity()
	case payloadPolicy:
		p.take(2) // its number and protocol
		p.field()
		return "", nil
	case payloadSAKKE:
		if set, scheme := p.byte(), p.byte(); set != parameterSet || scheme != schemeUID {
			return "", fmt.Errorf("has SAKKE parameter set %d and ID scheme %d; only 1 and 2 are supported", set, scheme)
		}
		return partSAKKE, fill(p.parsed.Encapsulated[:], p.field(), partSAKKE)
	case payloadExtension:
		kind, value := p.byte(), p.field()
		if kind != extensionParameters {
			return "", nil
		}
		p.parsed.Parameters = value
		return partParameters, nil
	case 0:
		return "", errors.New("has no signature")
	default:
		return "", fmt.Errorf("has a payload of unknown type %d", payloadType)
	}
}

func (p *parser) identity() (part string, err error) {
	role, _, value := p.byte(), p.byte(), p.field()
	from, to := &p.parsed.From, &p.parsed.To
	switch role {
	case roleSender:
		part, from.URI = partSender, string(value)
	case roleRecipient:
		part, to.URI = partRecipient, string(value)
	case roleSenderKMS:
		part, from.KMSURI = partSenderKMS, string(value)
	case roleRecipientKMS:
		part, to.KMSURI = partRecipientKMS, string(value)
	case roleHiddenSender:
		return partSender, fill(from.Hidden[:], value, "hidden sender")
	case roleHiddenRecipient:
		return partRecipient, fill(to.Hidden[:], value, "hidden recipient")
	default:
		return "", nil
	}
	if len(value) == 0 {
		return "", fmt.Errorf("has an empty %s", part)
	}
	return part, nil
}

// fill copies a value that must have exactly the length of its target.
func fill(target, value []byte, name string) error {
	if len(value) != len(target) {
		return fmt.Errorf("has a %s of %d bytes; it must have %d", name, len(value), len(target))
	}
	copy(target, value)
	return nil
}

package kms

import (
	"cmp"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
)

var (
	errRevoked      = errors.New("the KMS has revoked it")
	errTransportKey = errors.New("its keys are wrapped under a transport key (TrK), " +
		"an extension that gms does not support; turn the extension off for this client")
)

// parseResponse reads a KmsResponse. Its errors never quote the answer, which may hold keys.
func parseResponse(body []byte) (*response, error) {
	root := &response{}
	if xml.Unmarshal(body, root) != nil {
		return nil, errors.New("it is not well-formed XML in UTF-8")
	}
	if root.XMLName.Local == "SignedKmsResponse" && root.Signed != nil {
		root = root.Signed
	}
	if root.XMLName != (xml.Name{Space: namespace, Local: "KmsResponse"}) {
		return nil, errors.New("it is not a KmsResponse in the namespace " + namespace)
	}
	if root.Message == nil {
		root.Message = &message{}
	}
	return root, nil
}

// certificate is the root certificate of a KMS.
type certificate struct {
	mikey.Certificate
	valid validity
}

// rootCertificate returns the KMS's own certificate from an answer to init, preferring one that is valid now.
func (r *response) rootCertificate(now time.Time) (certificate, error) {
	var elements []certificateElement
	if init := r.Message.Init; init != nil {
		elements = init.Certificates
		for _, signed := range init.Signed {
			elements = append(elements, signed.Certificates...)
		}
	}
	var problems []error
	for _, element := range elements {
		if element.Role != "Root" && element.Role != "" {
			continue
		}
		found, err := element.parse(r.KMSURI)
		if err == nil && !found.valid.covers(now) {
			err = errors.New("the present time is outside its ValidFrom and ValidTo")
		}
		if err == nil {
			return found, nil
		}
		problems = append(problems, err)
	}
	if len(problems) == 0 {
		return certificate{}, errors.New("the answer to init has no KmsCertificate with the role Root")
	}
	return certificate{}, errors.Join(problems...)
}

func (e certificateElement) parse(answeringKMS string) (certificate, error) {
	valid, err := e.validity()
	if err != nil {
		return certificate{}, err
	}
	if format := strings.TrimSpace(e.IDFormat); format != uidFormat && format != "" {
		return certificate{}, errors.New("its UserIdFormat is not 2, the only one that gms supports")
	}
	c := certificate{valid: valid}
	c.KMSURI = cmp.Or(strings.TrimSpace(e.KMSURI), strings.TrimSpace(answeringKMS))
	if c.KMSURI == "" || len(c.KMSURI) > maxURIBytes {
		return certificate{}, fmt.Errorf("its KmsUri must have 1 to %d bytes", maxURIBytes)
	}
	c.Period, err = strconv.ParseUint(strings.TrimSpace(e.Period), 10, 32)
	if err != nil || c.Period == 0 {
		return certificate{}, errors.New("its UserKeyPeriod must be a positive number of seconds")
	}
	c.Offset, err = strconv.ParseUint(cmp.Or(strings.TrimSpace(e.Offset), "0"), 10, 32)
	if err != nil || c.Offset >= c.Period {
		return certificate{}, errors.New("its UserKeyOffset must be a number of seconds less than UserKeyPeriod")
	}
	if c.Z, err = parseHex("PubEncKey", e.Z); err != nil {
		return certificate{}, err
	}
	if c.KPAK, err = parseHex("PubAuthKey", e.KPAK); err != nil {
		return certificate{}, err
	}
	return c, nil
}

// maxURIBytes bounds the KMS's URI, which goes into every message twice.
const maxURIBytes = 512

func parseHex(element, text string) ([]byte, error) {
	value, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil || len(value) == 0 {
		return nil, fmt.Errorf("its %s is missing or not hexadecimal", element)
	}
	return value, nil
}

func (e keyElement) parse(element string) ([]byte, error) {
	if e.Encrypted != nil || strings.HasSuffix(e.Type, "EncKeyContentType") {
		return nil, errTransportKey
	}
	return parseHex(element, e.Hex)
}

// validity is a span of time that excludes its end. A zero time is no bound.
type validity struct{ from, until time.Time }

func (v validity) covers(t time.Time) bool {
	return !t.Before(v.from) && (v.until.IsZero() || t.Before(v.until))
}

// within returns the part of v that lies in other.
func (v validity) within(other validity) validity {
	if other.from.After(v.from) {
		v.from = other.from
	}
	if v.until.IsZero() || !other.until.IsZero() && other.until.Before(v.until) {
		v.until = other.until
	}
	return v
}

func (e validityElements) validity() (validity, error) {
	switch strings.TrimSpace(e.Revoked) {
	case "", "false", "0":
	case "true", "1":
		return validity{}, errRevoked
	default:
		return validity{}, errors.New("its Revoked is neither true nor false")
	}
	from, err := parseDateTime("ValidFrom", e.ValidFrom)
	if err != nil {
		return validity{}, err
	}
	until, err := parseDateTime("ValidTo", e.ValidTo)
	if !until.IsZero() {
		// A ValidTo of 23:59:59 must leave no gap before the next period.
		until = until.Add(time.Second)
	}
	return validity{from, until}, err
}

// parseDateTime reads an optional xs:dateTime, in UTC if it has no zone.
func parseDateTime(element, text string) (time.Time, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("its %s is not a date and time", element)
}

package kms

import (
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strconv"
	"sync"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
)

// domain is the master keys of one seed, and what has been derived from them.
type domain struct {
	seedDigest  [sha256.Size]byte
	certificate mikey.Certificate
	encryption  *sakke.Master
	signing     *eccsi.Master
	sender      func() (*sakke.Sender, error)
	issued      *otter.Cache[string, *keySetElement] // by UID

	mu     sync.Mutex
	signer Credentials // of the period last asked for
}

func newDomain(kmsURI string, seed [32]byte) (*domain, error) {
	// A change to either label would void every key that radios hold.
	encryptionSeed, err := hkdf.Key(sha256.New, seed[:], nil, "gms embedded KMS: SAKKE master secret", len(seed))
	if err != nil {
		return nil, err
	}
	signingSeed, err := hkdf.Key(sha256.New, seed[:], nil, "gms embedded KMS: ECCSI master secret", len(seed))
	if err != nil {
		return nil, err
	}
	d := &domain{}
	if d.encryption, err = sakke.NewMaster([32]byte(encryptionSeed)); err != nil {
		return nil, err
	}
	if d.signing, err = eccsi.NewMaster([32]byte(signingSeed)); err != nil {
		return nil, err
	}
	d.certificate = mikey.Certificate{KMSURI: kmsURI, Period: periodSeconds, Z: d.encryption.PublicKey(), KPAK: d.signing.PublicKey()}
	d.sender = sync.OnceValues(func() (*sakke.Sender, error) { return sakke.NewSender(d.certificate.Z) })
	// With its upkeep in the caller, the cache starts no goroutine.
	d.issued = otter.Must(&otter.Options[string, *keySetElement]{MaximumSize: maxCachedSets, Executor: func(upkeep func()) { upkeep() }})
	return d, nil
}

func (d *domain) credentials(signerURI string, period uint64) (Credentials, error) {
	sender, err := d.sender()
	if err != nil {
		return Credentials{}, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.signer.Signer != nil && d.signer.Period == period {
		return d.signer, nil
	}
	id := mikey.RawID.Of(d.certificate.UID(signerURI, period))
	ssk, pvt, err := d.signing.SigningKey(id)
	if err != nil {
		return Credentials{}, err
	}
	signer, err := eccsi.NewSigner(d.certificate.KPAK, id, ssk, pvt)
	if err != nil {
		return Credentials{}, err
	}
	d.signer = Credentials{Certificate: d.certificate, Form: mikey.RawID, Period: period, SignerURI: signerURI, Sender: sender, Signer: signer}
	return d.signer, nil
}

func (d *domain) issue(user string, period uint64, form mikey.IDForm) (keySetElement, error) {
	uid := d.certificate.UID(user, period)
	rsk, err := d.encryption.ReceiverKey(form.Of(uid))
	if err != nil {
		return keySetElement{}, err
	}
	ssk, pvt, err := d.signing.SigningKey(form.Of(uid))
	if err != nil {
		return keySetElement{}, err
	}
	return keySetElement{
		Version: "1.1.0",
		KMSURI:  d.certificate.KMSURI,
		UserURI: user,
		UID:     base64.StdEncoding.EncodeToString(uid[:]),
		Period:  strconv.FormatUint(period, 10),
		RSK:     keyElement{Hex: secretHex(rsk)},
		SSK:     keyElement{Hex: secretHex(ssk)},
		PVT:     keyElement{Hex: secretHex(pvt)},
	}, nil
}

// secretHex writes upper-case hexadecimal with no branch or table index that depends on the key.
func secretHex(key []byte) string {
	text := make([]byte, 0, 2*len(key))
	for _, b := range key {
		for _, digit := range [2]int{int(b >> 4), int(b & 0xf)} {
			text = append(text, byte('0'+digit+((9-digit)>>8)&('A'-'9'-1)))
		}
	}
	return string(text)
}

func (d *domain) certificateElement() certificateElement {
	c := d.certificate
	return certificateElement{
		Version:  "1.1.0",
		Role:     "Root",
		KMSURI:   c.KMSURI,
		IDFormat: uidFormat,
		Period:   strconv.FormatUint(c.Period, 10),
		Offset:   strconv.FormatUint(c.Offset, 10),
		Z:        fmt.Sprintf("%X", c.Z),
		KPAK:     fmt.Sprintf("%X", c.KPAK),
	}
}

package kms

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/uri"
)

// signingKeys are one period's credentials, and when they may be used.
type signingKeys struct {
	Credentials
	valid validity
}

// signingKeys finds the signer's key set for a period in an answer to keyprov, and checks it.
func (r *response) signingKeys(c certificate, sender *sakke.Sender, signer string, period uint64) (signingKeys, error) {
	var elements []keySetElement
	if r.Message.KeyProv != nil {
		elements = r.Message.KeyProv.KeySets
	}
	var problems []error
	missing := fmt.Errorf("the answer has no KmsKeySet for %s", signer)
	for _, element := range elements {
		if uri.Canonical(element.UserURI) != uri.Canonical(signer) {
			continue
		}
		number, err := strconv.ParseUint(strings.TrimSpace(element.Period), 10, 64)
		if err != nil {
			missing = errors.New("its KeyPeriodNo is not a number")
			continue
		}
		if number != period {
			missing = fmt.Errorf("the answer has period %d instead; periods count from 1900, so check both servers' clocks", number)
			continue
		}
		keys, err := element.check(c, sender, period)
		if err == nil {
			return keys, nil
		}
		problems = append(problems, err) // a revoked set may come with its replacement
		if len(problems) == maxSetsTried {
			break
		}
	}
	if len(problems) == 0 {
		return signingKeys{}, missing
	}
	return signingKeys{}, errors.Join(problems...)
}

// maxSetsTried bounds the pairings that one answer can cost.
const maxSetsTried = 4

// check validates a key set, and so finds the form in which the KMS uses UIDs.
func (e keySetElement) check(c certificate, sender *sakke.Sender, period uint64) (signingKeys, error) {
	valid, err := e.validity()
	if err != nil {
		return signingKeys{}, err
	}
	rsk, err := e.RSK.parse("UserDecryptKey")
	if err != nil {
		return signingKeys{}, err
	}
	ssk, err := e.SSK.parse("UserSigningKeySSK")
	if err != nil {
		return signingKeys{}, err
	}
	pvt, err := e.PVT.parse("UserPubTokenPVT")
	if err != nil {
		return signingKeys{}, err
	}
	signerURI := strings.TrimSpace(e.UserURI)
	uid := c.UID(signerURI, period)
	for _, form := range []mikey.IDForm{mikey.RawID, mikey.Base64ID, mikey.HexID} {
		signer, err := eccsi.NewSigner(c.KPAK, form.Of(uid), ssk, pvt)
		if err != nil {
			continue
		}
		// gms decrypts nothing, but this shows that members can open what it sends under Z in this form.
		if sender.CheckReceiverKey(form.Of(uid), rsk) != nil {
			return signingKeys{}, errors.New("its UserDecryptKey does not match the certificate's PubEncKey")
		}
		wholePeriod := validity{c.PeriodStart(period), c.PeriodStart(period + 1)}
		return signingKeys{
			Credentials{Certificate: c.Certificate, Form: form, Period: period, SignerURI: signerURI, Sender: sender, Signer: signer},
			wholePeriod.within(valid).within(c.valid),
		}, nil
	}
	if stated := strings.TrimSpace(e.UID); stated != "" && !spellsUID(stated, uid) {
		return signingKeys{}, errors.New("its UserID is not the UID that TS 33.180 F.2.1 gives for its URI and period")
	}
	return signingKeys{}, errors.New("its signing key does not match the certificate's PubAuthKey, with the UID as bytes, base64 or hexadecimal")
}

func spellsUID(text string, uid [32]byte) bool {
	return text == base64.StdEncoding.EncodeToString(uid[:]) || strings.EqualFold(text, hex.EncodeToString(uid[:]))
}

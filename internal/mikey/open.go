package mikey

import (
	"errors"
	"fmt"

	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
)

// Open does what a radio does with a message: it verifies the signature, opens
// the key with the receiver secret key (RSK) of uri, and decrypts the parameters.
//
// Anyone whom the KMS has keyed can sign, and a message can be replayed. A caller
// that will use the key must also check From and Time, which Parse returns.
func Open(message []byte, c Certificate, form IDForm, sender *sakke.Sender, uri string, rsk []byte) (GroupKey, error) {
	p, err := Parse(message)
	if err != nil {
		return GroupKey{}, err
	}
	for _, kms := range []string{p.From.KMSURI, p.To.KMSURI} {
		if kms != "" && kms != c.KMSURI {
			return GroupKey{}, fmt.Errorf("the message names the KMS %q, but the certificate is that of %q", kms, c.KMSURI)
		}
	}
	period := c.PeriodAt(p.Time)
	if err := eccsi.Verify(c.KPAK, form.Of(p.From.UID(c, period)), p.Signed, p.Signature); err != nil {
		return GroupKey{}, err
	}
	uid := c.UID(uri, period)
	if p.To.UID(c, period) != uid {
		return GroupKey{}, errors.New("the message is for another user")
	}
	secret, err := sender.Decapsulate(p.Encapsulated[:], form.Of(uid), rsk)
	if err != nil {
		return GroupKey{}, err
	}
	plaintext, err := decryptParameters(p.Parameters, secret, p.UserKeyID)
	if err != nil {
		return GroupKey{}, err
	}
	key := GroupKey{Secret: secret, Rand: p.Rand, ID: p.UserKeyID ^ userSalt(secret, uri)}
	if err := key.readParameters(plaintext); err != nil {
		return GroupKey{}, err
	}
	return key, nil
}

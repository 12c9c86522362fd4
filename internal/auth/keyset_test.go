package auth

import (
	"testing"
	"testing/synctest"
)

// Go refuses some certificates that issuers publish, such as one with a negative serial number.
func TestAKeyIsUsedWhateverItsCertificateHolds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, f := ecSigner("1"), newFakeIssuer()
		key := s.jwk()
		key.X5C = []string{"bm8gY2VydGlmaWNhdGU="}
		f.serve(keysURL, keysPage(key))
		accepts(t, f.start(t, Config{}), s.sign(nil))
	})
}

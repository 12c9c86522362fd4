package notify

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// A client with confidentiality protection encrypts its token and its list. The server
// has no key for them, so it only recognises the forms, to give the true cause.

// cannotDecrypt ends a sentence whose subject is what was encrypted.
const cannotDecrypt = "is encrypted, which gms cannot read; turn confidentiality-protection off in the client's configuration"

func isEncryptedType(mediaType string) bool {
	return slices.Contains([]string{"application/pkcs7-mime", "application/xenc+xml", "multipart/encrypted"}, mediaType)
}

// holdsEncryptedData reports whether an element is, or contains, XML Encryption's EncryptedData.
func holdsEncryptedData(element xmldoc.Element) bool {
	if element.Name().Local == "EncryptedData" {
		return true
	}
	for child := range element.Children() {
		if holdsEncryptedData(child) {
			return true
		}
	}
	return false
}

// isEncryptedURI recognises an encrypted attribute: a SIP URI that carries its
// cipher's parameters. No XCAP address starts as a SIP URI does.
func isEncryptedURI(entry string) bool {
	return strings.HasPrefix(entry, "sip:") && strings.Contains(entry, ";iv=") && strings.Contains(entry, ";key-id=")
}

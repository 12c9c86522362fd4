package kms

import (
	"encoding/xml"
	"fmt"
	"strconv"
	"time"
)

// RootPath is where a KMS takes requests (TS 33.180 D.2).
const RootPath = "/keymanagement/identity/v1"

const (
	namespace = "urn:3gpp:ns:mcsecKMSInterface:1.0"
	// uidFormat is the UserIdFormat of the hashed UID (TS 33.180 F.2.1).
	uidFormat = "2"
	// ntpToUnix is the seconds from 1900 to 1970.
	ntpToUnix = 2_208_988_800
)

// response is a KmsResponse, with its fields in the schema's order. Numbers
// are kept as text, so that an error can name the element that is wrong.
type response struct {
	XMLName    xml.Name
	UserURI    string `xml:"UserUri"`
	KMSURI     string `xml:"KmsUri"`
	Time       string
	RequestURL string    `xml:"ClientReqUrl"`
	Message    *message  `xml:"KmsMessage"`
	Error      *kmsError `xml:"KmsError"`
	// Signed is the content of a root that is a SignedKmsResponse.
	Signed *response `xml:"KmsResponse"`
}

type message struct {
	Init      *initMessage      `xml:"KmsInit"`
	KeyProv   *keyProvMessage   `xml:"KmsKeyProv"`
	CertCache *certCacheMessage `xml:"KmsCertCache"`
}

type kmsError struct {
	Code    string `xml:"ErrorCode"`
	Message string `xml:"ErrorMsg"`
}

type initMessage struct {
	Version      string               `xml:",attr"`
	Certificates []certificateElement `xml:"KmsCertificate"`
	Signed       []initMessage        `xml:"SignedKmsCertificate"`
}

type keyProvMessage struct {
	Version string          `xml:",attr"`
	KeySets []keySetElement `xml:"KmsKeySet"`
}

type certCacheMessage struct {
	Version  string `xml:",attr"`
	CacheNum string `xml:",attr"`
}

type validityElements struct {
	ValidFrom string `xml:",omitempty"`
	ValidTo   string `xml:",omitempty"`
	Revoked   string `xml:",omitempty"`
}

type certificateElement struct {
	Version string `xml:",attr"`
	Role    string `xml:",attr"`
	KMSURI  string `xml:"KmsUri"`
	validityElements
	IDFormat string `xml:"UserIdFormat"`
	Period   string `xml:"UserKeyPeriod"`
	Offset   string `xml:"UserKeyOffset"`
	Z        string `xml:"PubEncKey"`
	KPAK     string `xml:"PubAuthKey"`
}

type keySetElement struct {
	Version string `xml:",attr"`
	KMSURI  string `xml:"KmsUri"`
	UserURI string `xml:"UserUri"`
	UID     string `xml:"UserID"`
	Period  string `xml:"KeyPeriodNo"`
	validityElements
	RSK keyElement `xml:"UserDecryptKey"`
	SSK keyElement `xml:"UserSigningKeySSK"`
	PVT keyElement `xml:"UserPubTokenPVT"`
}

type keyElement struct {
	Type string `xml:"http://www.w3.org/2001/XMLSchema-instance type,attr,omitempty"`
	Hex  string `xml:",chardata"`
	// Encrypted is present if the key is wrapped under a transport key.
	Encrypted *struct{} `xml:"EncryptedKey"`
}

// Format keeps the key out of logs.
func (keyElement) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte("[key]")) }

// formatNTP writes a time as the last segment of a keyprov path.
func formatNTP(t time.Time) string {
	return fmt.Sprintf("%08X00000000", uint32(t.Unix()+ntpToUnix))
}

// parseNTP reads what formatNTP writes. NTP's seconds wrap in 2036, so it takes the era nearest to now.
func parseNTP(text string, now time.Time) (time.Time, bool) {
	stamp, err := strconv.ParseUint(text, 16, 64)
	if err != nil || len(text) != 16 {
		return time.Time{}, false
	}
	ahead := int32(uint32(stamp>>32) - uint32(now.Unix()+ntpToUnix))
	return time.Unix(now.Unix()+int64(ahead), 0), true
}

package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/uri"
)

type keyFlags struct {
	KMSEmbedded     bool          `name:"kms-embedded" xor:"kms" help:"Run a small key management server inside gms, as --demo does. Whoever holds the data directory can then read all traffic."`
	KMSURL          string        `name:"kms-url" xor:"kms" placeholder:"URL" help:"Fetch signing keys from this key management server (KMS). With no KMS, protected groups have no keys."`
	KMSTokenURL     string        `name:"kms-token-url" placeholder:"URL" help:"The OAuth token endpoint at which gms gets its token for the KMS."`
	KMSClientID     string        `name:"kms-client-id" placeholder:"ID" help:"The client ID of gms at that endpoint."`
	KMSClientSecret string        `name:"kms-client-secret" placeholder:"SECRET" help:"Its secret. Prefer the environment variable, since others can see a command line."`
	KeyLifetime     time.Duration `default:"24h" help:"How long a group's key lasts if nobody leaves."`
	KeyFormat       string        `default:"bare" enum:"bare,wrapped" placeholder:"FORM" help:"The form of a key's parameters, bare or wrapped, on which clients differ (default ${default})."`
	KeySigner       string        `placeholder:"URI" help:"The identity under which gms signs key messages, as the KMS knows it (default: sip:gms@ and --domain, or localhost)."`
}

func (f keyFlags) validate() error {
	hasAny, hasAll := f.KMSURL+f.KMSTokenURL+f.KMSClientID+f.KMSClientSecret != "", !slices.Contains([]string{f.KMSURL, f.KMSTokenURL, f.KMSClientID, f.KMSClientSecret}, "")
	switch {
	case hasAny && !hasAll:
		return errors.New("--kms-url, --kms-token-url, --kms-client-id and --kms-client-secret go together; give all four")
	case hasAll && (uri.WebScheme(f.KMSURL) == "" || uri.WebScheme(f.KMSTokenURL) == ""):
		return errors.New("--kms-url and --kms-token-url must be like https://kms.example.org")
	case f.KeyLifetime < 2*time.Second || f.KeyLifetime > 10*365*24*time.Hour:
		return fmt.Errorf("--key-lifetime is %v; it must be from 2s to ten years", f.KeyLifetime)
	case len(f.KeySigner) > uri.MaxBytes || strings.ContainsFunc(f.KeySigner, unicode.IsSpace):
		return fmt.Errorf("--key-signer is %.80q; it must be a URI, such as sip:gms@example.org", f.KeySigner)
	}
	return nil
}

func (f keyFlags) config(isDemo bool) server.Keys {
	config := server.Keys{
		Embedded: f.KMSEmbedded || isDemo, Signer: f.KeySigner, Lifetime: f.KeyLifetime,
		KMS: kms.ClientConfig{URL: f.KMSURL, TokenURL: f.KMSTokenURL, ClientID: f.KMSClientID, ClientSecret: f.KMSClientSecret},
	}
	if f.KeyFormat == "wrapped" {
		config.Format = mikey.Wrapped
	}
	return config
}

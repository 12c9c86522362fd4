package server

import (
	"log/slog"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/keys/kms"
	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/server/console"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Config is all that can be set of a server. gms serve has a flag for each part, which says more.
type Config struct {
	Listen, PublicURL string
	// TLSCert and TLSKey are files; both "" for plain HTTP.
	TLSCert, TLSKey string
	// DatabaseURL is that of PostgreSQL; "" for SQLite in DataDir.
	DatabaseURL, DataDir string

	Demo bool
	// Load is a file or a folder to import at the start.
	Load   string
	Strict bool
	// Domain is in lower case.
	Domain           string
	HistoryRetention time.Duration
	ServeStale       time.Duration
	DrainDelay       time.Duration
	ProfileListen    string

	// Identity needs no Key, DataDir or Log. TrustLocalKey adds the key in DataDir.
	Identity      auth.Config
	TrustLocalKey bool
	// ConsoleIssuer and ConsoleLink are ways to sign in to the console. Either may be nil.
	ConsoleIssuer *console.Issuer
	ConsoleLink   *console.Link

	SIP    SIP
	Keys   Keys
	Limits Limits

	Version string
	Log     *slog.Logger
}

// SIP says how subscriptions are served. With neither listener, they are not.
type SIP struct {
	Listen, TLSListen, PublicAddress string
	MinExpires, NotifyInterval       time.Duration
}

// Keys says how group keys are made. With no KMS, embedded or at a URL, there are none.
type Keys struct {
	Embedded bool
	// KMS needs no Signer and no Log.
	KMS kms.ClientConfig
	// Signer is the URI under which gms signs; "" for sip:gms@ and the domain.
	Signer   string
	Lifetime time.Duration
	Format   mikey.Format
}

// Limits bound what users may send, store and hold open.
type Limits struct {
	XML                         xmldoc.Limits
	DocumentBytes, AddressBytes int
	// Resources bounds one subscription, and Subscriptions and Watches one user.
	Resources, Subscriptions, Watches int
	CacheBytes                        int
	// RequestsPerSecond and Stored bound one user. A part that is 0 is no limit.
	RequestsPerSecond int
	Stored            store.Size
}

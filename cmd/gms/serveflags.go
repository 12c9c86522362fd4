package main

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/server"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

type serveCommand struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to serve HTTP (default ${default})."`
	dataDirFlag
	DatabaseURL      string        `placeholder:"URL" help:"Keep documents in PostgreSQL (postgres://…), not in SQLite."`
	Demo             bool          `help:"Create the sample groups of the 3GPP conformance tests, and print commands to try."`
	Load             string        `placeholder:"DIR" help:"At start, create the groups in this folder that do not exist yet."`
	Strict           bool          `help:"Reject the non-standard XML and requests that some deployed clients send."`
	Domain           string        `placeholder:"DOMAIN" help:"Refuse a new group whose ID is not in this domain."`
	PublicURL        string        `placeholder:"URL" help:"The URL at which clients reach the server, if it is behind a proxy."`
	TLSCert          string        `placeholder:"FILE" and:"tls" help:"Serve HTTPS with this PEM certificate chain."`
	TLSKey           string        `placeholder:"FILE" and:"tls" help:"The private key of --tls-cert, as PEM."`
	HistoryRetention time.Duration `default:"8760h" help:"How long changes stay in the history; 0s keeps them for ever."`
	ServeStale       time.Duration `default:"0s" help:"While the database is unreachable, keep answering reads from memory for this long. A removal made elsewhere is then not seen."`
	DrainDelay       time.Duration `default:"0s" help:"After SIGTERM, keep serving this long while /readyz and SIP OPTIONS report not ready, so that a load balancer can move traffic away."`
	ProfileListen    string        `placeholder:"HOST:PORT" help:"Serve Go's pprof profiles at this address, with no authentication; keep it on loopback."`
	LogLevel         slog.Level    `default:"info" placeholder:"LEVEL" help:"debug, info, warn or error; debug also logs every read."`

	Identity identityFlags `embed:"" group:"Identity"`
	Console  consoleFlags  `embed:"" group:"Console"`
	SIP      sipFlags      `embed:"" group:"Subscriptions"`
	Keys     keyFlags      `embed:"" group:"Keys"`
	Limits   limitFlags    `embed:"" group:"Limits"`
}

type identityFlags struct {
	Issuer          string   `placeholder:"URL" help:"Accept the tokens of this OpenID Connect issuer (identity server), in place of local ones."`
	Audience        string   `placeholder:"AUD" help:"Require this value in the aud claim of the issuer's tokens. Without it, scopes that grant a role, such as gms:admin, are ignored."`
	JWKSURL         string   `name:"jwks-url" placeholder:"URL" help:"Fetch the issuer's signing keys from this URL, and skip OpenID discovery."`
	AllowMissingIss bool     `help:"Accept tokens with no iss claim, if the issuer's keys signed them."`
	IDClaim         []string `name:"id-claim" placeholder:"NAME" help:"Also read the user's ID from this token claim. Users must not be able to set the claim."`
	TrustLocalKey   bool     `help:"With --issuer, still accept the tokens that gms token prints."`
	Admin           []string `placeholder:"URI" help:"Give this user ID the administrator role."`
	Server          []string `placeholder:"URI" help:"Give this ID the server role, for a call server that reads groups and asks for decisions."`
	TrustedProxy    []proxy  `placeholder:"CIDR" help:"Trust the X-3GPP-Asserted-Identity header in requests from this address or network."`
}

type limitFlags struct {
	MaxDocumentBytes int `default:"16777216" help:"The largest document or request body, in bytes."`
	MaxDepth         int `default:"64" help:"The deepest nesting of XML elements."`
	MaxAttributes    int `default:"256" help:"The most attributes on one element."`
	MaxNodes         int `default:"1000000" help:"The most elements and attributes in one document."`
	MaxAddressBytes  int `default:"8192" help:"The longest request URL, with its node selector and query, in bytes."`
	MaxResources     int `default:"1000" help:"The most documents, folders or elements that one SIP subscription may list."`
	MaxSubscriptions int `default:"64" help:"The most SIP subscriptions that one user may hold."`
	MaxWatches       int `default:"16" help:"The most watch streams that one user may have open at this replica."`
	CacheBytes       int `default:"268435456" help:"The memory for cached documents, derived profiles and compressed answers, in bytes."`

	MaxRequestsPerSecond int   `default:"100" help:"The most requests a second from one user at this replica. A burst may be ten times as many; 0 for no limit."`
	MaxStoredDocuments   int64 `default:"10000" help:"The most documents that one user may store; 0 for no limit."`
	MaxStoredBytes       int64 `default:"268435456" help:"The most bytes that one user may store; 0 for no limit."`
	MaxHistoryBytes      int64 `default:"4294967296" help:"The most bytes that the changes of one user may take in the history; 0 for no limit."`
}

func (l limitFlags) config() server.Limits {
	return server.Limits{
		XML:           xmldoc.Limits{Depth: l.MaxDepth, Attributes: l.MaxAttributes, Nodes: l.MaxNodes},
		DocumentBytes: l.MaxDocumentBytes, AddressBytes: l.MaxAddressBytes,
		Resources: l.MaxResources, Subscriptions: l.MaxSubscriptions, Watches: l.MaxWatches, CacheBytes: l.CacheBytes,
		RequestsPerSecond: l.MaxRequestsPerSecond, Stored: store.Size{Documents: l.MaxStoredDocuments, Bytes: l.MaxStoredBytes},
		HistoryBytes: l.MaxHistoryBytes,
	}
}

func (f identityFlags) config() auth.Config {
	config := auth.Config{
		Issuer: f.Issuer, Audience: f.Audience, JWKSURL: f.JWKSURL, AllowMissingIss: f.AllowMissingIss, IDClaims: f.IDClaim,
		Admins: f.Admin, Servers: f.Server,
	}
	for _, p := range f.TrustedProxy {
		config.TrustedProxies = append(config.TrustedProxies, p.prefix)
	}
	return config
}

// proxy is a network, or one address.
type proxy struct{ prefix netip.Prefix }

func (p *proxy) UnmarshalText(text []byte) error {
	if address, err := netip.ParseAddr(string(text)); err == nil {
		p.prefix = netip.PrefixFrom(address, address.BitLen())
		return nil
	}
	if p.prefix.UnmarshalText(text) != nil || !p.prefix.IsValid() {
		return fmt.Errorf("%q must be an address or a network, such as 10.0.0.0/24", text)
	}
	return nil
}

func checkListen(flag, address string) error {
	if _, _, err := net.SplitHostPort(address); err != nil && (address != "" || flag == "--listen") {
		return fmt.Errorf("%s is %q; it must be HOST:PORT, such as 127.0.0.1:8080 or :8080", flag, address)
	}
	return nil
}

func (c *serveCommand) Validate() error {
	if err := errors.Join(checkListen("--listen", c.Listen), checkListen("--profile-listen", c.ProfileListen),
		c.SIP.validate(c.TLSCert != ""), c.Console.validate(c.Identity.Issuer), c.Keys.validate()); err != nil {
		return err
	}
	c.PublicURL = strings.TrimRight(c.PublicURL, "/")
	if c.PublicURL != "" {
		if uri.WebScheme(c.PublicURL) == "" || strings.ContainsAny(c.PublicURL, "?#") {
			return fmt.Errorf("--public-url is %q; it must be like https://gms.example.org", c.PublicURL)
		}
	}
	c.Domain = strings.ToLower(c.Domain)
	if c.Domain != "" {
		if id := "sip:group@" + c.Domain; uri.Check(id) != nil || uri.Domain(id) != c.Domain {
			return fmt.Errorf("--domain is %q; it must be a host name, such as mcx.example.org", c.Domain)
		}
		if wanted := uri.Domain(demo.GroupA); c.Demo && c.Domain != wanted {
			return fmt.Errorf("the groups of --demo are in %s, which --domain %s rules out", wanted, c.Domain)
		}
	}
	if min(c.HistoryRetention, c.DrainDelay, c.ServeStale) < 0 {
		return errors.New("--serve-stale, --history-retention and --drain-delay must be 0s or more")
	}
	if l := c.Limits; min(l.MaxDocumentBytes, l.MaxDepth, l.MaxAttributes, l.MaxNodes, l.MaxAddressBytes, l.MaxResources, l.MaxSubscriptions, l.MaxWatches, l.CacheBytes) < 1 {
		return errors.New("each limit must be 1 or more")
	} else if min(int64(l.MaxRequestsPerSecond), l.MaxStoredDocuments, l.MaxStoredBytes) < 0 {
		return errors.New("--max-requests-per-second, --max-stored-documents and --max-stored-bytes must be 0 or more")
	} else if l.MaxHistoryBytes < 0 {
		return errors.New("--max-history-bytes must be 0 or more")
	}
	return nil
}

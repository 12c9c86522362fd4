package starter

import (
	"cmp"
	"embed"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"text/template"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

//go:embed templates
var files embed.FS

// Templates returns a new set, for the demo to take its shared sections from.
func Templates() *template.Template {
	functions := template.FuncMap{"xml": xmldoc.Escape, "services": configdoc.Services}
	return template.Must(template.New("").Funcs(functions).ParseFS(files, "templates/*"))
}

var templates = sync.OnceValue(Templates)

func fill[T Site | profileValues](name string, values T) string {
	var out strings.Builder
	if err := templates().ExecuteTemplate(&out, name, values); err != nil {
		panic(err) // the templates are embedded, so only a bug gets here
	}
	return out.String()
}

// Site is what differs between new systems.
type Site struct {
	Domain string
	configdoc.Addresses
}

// The addresses that stand in for those not given. No resolver answers for .invalid (RFC 2606 §2).
const (
	noCallServer = "sip:call-server@not-set.invalid"
	noIdentity   = "https://identity.not-set.invalid"
	noKMS        = "https://kms.not-set.invalid"
	testPLMN     = "00101"
)

// IsUnset reports whether an address is missing, or is one that stands in for it.
func IsUnset(address string) bool {
	return address == "" || strings.Contains(address, "not-set.invalid")
}

// Document returns a new system's initial, UE or service configuration, and its name in the global tree.
func Document(kind *configdoc.Kind, site Site) (name, text string) {
	site.CallServer = cmp.Or(site.CallServer, noCallServer)
	site.Authorization = cmp.Or(site.Authorization, noIdentity+"/authorize")
	site.Token = cmp.Or(site.Token, noIdentity+"/token")
	site.KMS = cmp.Or(site.KMS, noKMS)
	site.PLMN = cmp.Or(site.PLMN, testPLMN)
	name = configdoc.DefaultName
	if kind.Class == configdoc.ServiceClass {
		name = kind.ServiceName()
	}
	file := strings.ReplaceAll(strings.TrimPrefix(kind.AUID, "org.3gpp."), ".", "-") + ".xml"
	return name, fill(file, site)
}

// Need is a value of an initial configuration that no real radio can use.
type Need struct {
	// Setting is its name in the JSON API.
	Setting, Message string
}

// Needs returns what an initial configuration still lacks.
func Needs(initial *xmldoc.Document) []Need {
	var needs []Need
	a := configdoc.ReadAddresses(initial)
	add := func(isNeeded bool, setting, message string) {
		if isNeeded {
			needs = append(needs, Need{setting, message})
		}
	}
	add(isLoopback(a.Server), "serverUrl", "radios are sent to "+a.Server+", which only this machine can reach")
	add(IsUnset(a.CallServer), "callServer", "no call server is set, so radios cannot place calls")
	add(IsUnset(a.Authorization), "authorizationEndpoint", "the identity server's authorization endpoint is not set, so radios cannot log in")
	add(IsUnset(a.Token), "tokenEndpoint", "the identity server's token endpoint is not set, so radios cannot log in")
	add(IsUnset(a.KMS), "kmsUrl", "no key management server is set, so radios cannot get keys for protected calls")
	add(isLoopback(a.KMS) && !isLoopback(a.Server), "kmsUrl", "radios are sent to "+a.KMS+" for keys, which only this machine can reach")
	add(a.PLMN == testPLMN, "plmn", "the home network is "+testPLMN+", the test network")
	add(configdoc.ProtectsSignalling(initial), "", "the initial configuration turns signalling protection on, and gms cannot decrypt what radios then send")
	return needs
}

func isLoopback(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	ip, _ := netip.ParseAddr(u.Hostname()) // a name gives the zero address, which is no loopback
	return ip.IsLoopback() || u.Hostname() == "localhost"
}

package configdoc

import (
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Addresses are where an initial configuration sends a radio.
type Addresses struct {
	// Server is the URL of gms, with no slash at its end.
	Server string
	// CallServer is the SIP URI of the MC service server, for all three services.
	CallServer string
	// Authorization and Token are the identity server's endpoints.
	Authorization, Token string
	// KMS is the URL of the key management server.
	KMS string
	// PLMN is the home network's country and network code.
	PLMN string
}

// addressPlace is an element of on-network that holds an address, with a suffix after it.
type addressPlace struct {
	field        func(*Addresses) *string
	path, suffix string
}

// addressPlaces has first, for each field, the place that it is read from.
func addressPlaces() []addressPlace {
	server := func(a *Addresses) *string { return &a.Server }
	places := []addressPlace{
		{server, "GMS-XCAP-root-URI", "/xcap-root"},
		{server, "CMS-XCAP-root-URI", "/xcap-root"},
		{server, "App-Server-Info/gms", ""},
		{server, "App-Server-Info/cms", ""},
		{func(a *Addresses) *string { return &a.Authorization }, "App-Server-Info/idms-auth-endpoint", ""},
		{func(a *Addresses) *string { return &a.Token }, "App-Server-Info/idms-token-endpoint", ""},
		{func(a *Addresses) *string { return &a.KMS }, "App-Server-Info/kms", ""},
	}
	for _, service := range Services() {
		places = append(places, addressPlace{func(a *Addresses) *string { return &a.CallServer }, "anyExt/" + string(service) + "-Service-Details/Server-URI", ""})
	}
	return places
}

func onNetwork(doc *xmldoc.Document, path string) []schema.Node {
	return below(InitialUE.Schema.Root(doc), iup, strings.Split("on-network/"+path, "/")...)
}

// ReadAddresses reads an initial configuration. What it lacks is "".
func ReadAddresses(doc *xmldoc.Document) Addresses {
	var a Addresses
	for _, place := range addressPlaces() {
		if found := onNetwork(doc, place.path); len(found) > 0 && *place.field(&a) == "" {
			*place.field(&a) = strings.TrimSuffix(found[0].Value(), place.suffix)
		}
	}
	for _, home := range onNetwork(doc, "HPLMN") {
		a.PLMN = home.Attr("PLMN")
	}
	return a
}

// WithAddresses returns an initial configuration with those addresses changed that are not "". All other bytes stay.
func WithAddresses(doc *xmldoc.Document, wanted Addresses) (*xmldoc.Document, error) {
	var splices []xmldoc.Splice
	current := ReadAddresses(doc)
	for _, place := range addressPlaces() {
		if value := *place.field(&wanted); value != "" && value != *place.field(&current) {
			for _, n := range onNetwork(doc, place.path) {
				splices = append(splices, n.SetValue(value+place.suffix))
			}
		}
	}
	if wanted.PLMN != "" && wanted.PLMN != current.PLMN {
		for _, home := range onNetwork(doc, "HPLMN") {
			splices = append(splices, home.SetAttribute(xmldoc.Name{Local: "PLMN"}, `"`+xmldoc.Escape(wanted.PLMN)+`"`))
		}
	}
	next, err := doc.ApplyAll(splices, xmldoc.Limits{})
	if err == nil && wanted.CallServer != "" && ReadAddresses(next).CallServer == "" {
		return nil, refusal.Conflict.New("the initial configuration has no MCPTT-Service-Details to hold a call server; add that to its XML")
	}
	return next, err
}

// ProtectsSignalling reports whether an initial configuration tells clients to encrypt or sign what they send to gms.
func ProtectsSignalling(doc *xmldoc.Document) bool {
	for _, name := range []string{"integrity-protection-enabled", "confidentiality-protection-enabled"} {
		if found := onNetwork(doc, name); len(found) > 0 && found[0].True() {
			return true
		}
	}
	return false
}

package configdoc

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Class is what a configuration document is for.
type Class int

// The classes, in the order in which a client reads them.
const (
	InitialUEClass Class = iota
	UEClass
	ProfileClass
	ServiceClass
)

// Kind is one kind of configuration document. The server, lint and the console learn all that they need from its row in Kinds.
type Kind struct {
	Class Class
	// Title names it for people.
	Title           string
	AUID, MediaType string
	Namespace       schema.Namespace
	// Root is the name of the root element.
	Root xmldoc.Name
	// Prefixes are the namespaces by their usual prefixes.
	Prefixes map[string]string
	Schema   *schema.Schema
}

// IsForDevices reports whether the kind's documents are for devices, and so have a default.
func (k *Kind) IsForDevices() bool { return k.Class == InitialUEClass || k.Class == UEClass }

const (
	iup schema.Namespace = "urn:3gpp:mcptt:mcpttUEinitConfig:1.0"
	uep schema.Namespace = "urn:3gpp:mcptt:mcpttUEConfig:1.0"
	up  schema.Namespace = "urn:3gpp:mcptt:user-profile:1.0"
	sc  schema.Namespace = "urn:3gpp:ns:mcpttServiceConfig:1.0"
	cp                   = rules.CommonPolicy
)

// The four kinds.
var (
	InitialUE = newKind(InitialUEClass, "Initial device configuration", "ue-init-config", map[string]string{"mcpttiup": string(iup)}, initialRoot())
	UE        = newKind(UEClass, "Device configuration", "ue-config", map[string]string{"mcpttuep": string(uep)}, ueRoot())
	Profile   = newKind(ProfileClass, "User profile", "user-profile", map[string]string{"mcpttup": string(up), "cp": string(cp)}, profileRoot(), profileGlobals()...)
	Service   = newKind(ServiceClass, "Service configuration", "service-config", map[string]string{"mcpttsc": string(sc)}, serviceRoot())
)

// The names of the documents in the global tree.
const (
	DefaultName = "default.xml"
	ServiceName = "service-config.xml"
)

// unindexedProfileName is what MCOP's client calls the profile with index 0.
const unindexedProfileName = "mcptt-user-profile.xml"

func newKind(class Class, title, name string, prefixes map[string]string, root *schema.Element, globals ...*schema.Element) *Kind {
	return &Kind{
		Class:     class,
		Title:     title,
		AUID:      "org.3gpp.mcptt." + name,
		MediaType: "application/vnd.3gpp.mcptt-" + name + "+xml",
		Namespace: schema.Namespace(root.Name.Space),
		Root:      root.Name,
		Prefixes:  prefixes,
		Schema:    schema.NewLax(root, globals...),
	}
}

// Kinds returns the four, in the order in which a client reads them.
func Kinds() []*Kind { return []*Kind{InitialUE, UE, Profile, Service} }

// KindOf returns the kind that a document's root element says it is.
func KindOf(doc *xmldoc.Document) (*Kind, bool) {
	for _, k := range Kinds() {
		if k.Root == doc.Root().Name() {
			return k, true
		}
	}
	return nil, false
}

// KindByAUID returns the kind of a usage.
func KindByAUID(auid string) (*Kind, bool) {
	for _, k := range Kinds() {
		if k.AUID == auid {
			return k, true
		}
	}
	return nil, false
}

// IsDevice reports whether an XUI is that of a device's tree. Clients name a device by a URN, with or
// without sip: before it, by a bare UUID or by any word, so it is every XUI that is not a user's address.
func IsDevice(xui string) bool {
	scheme, rest, hasScheme := strings.Cut(strings.ToLower(xui), ":")
	if !hasScheme {
		return xui != ""
	}
	switch scheme {
	case "sip", "sips":
		return strings.HasPrefix(rest, "urn:") || !strings.Contains(rest, "@")
	case "tel":
		return false
	}
	return true
}

// ProfileName returns the name of a user's profile with an index.
func ProfileName(index int) string { return fmt.Sprintf("mcptt-user-profile-%d.xml", index) }

// ProfileIndex returns the index that a profile's name carries.
func ProfileIndex(name string) (index int, ok bool) {
	if name == unindexedProfileName {
		return 0, true
	}
	_, err := fmt.Sscanf(name, "mcptt-user-profile-%d.xml", &index)
	return index, err == nil && name == ProfileName(index)
}

// OtherName returns the second name by which clients know a document, if it has one.
func (k *Kind) OtherName(name string) (string, bool) {
	switch {
	case k.Class == ProfileClass && name == unindexedProfileName:
		return ProfileName(0), true
	case k.Class == ProfileClass && name == ProfileName(0):
		return unindexedProfileName, true
	}
	return "", false
}

// Home says where a document that comes with no address goes. An empty xui is the
// global tree, except for a profile, where it means that the profile names no user.
func (k *Kind) Home(doc *xmldoc.Document) (xui, name string) {
	switch k.Class {
	case ProfileClass:
		p := ReadProfile(doc)
		return p.User, ProfileName(p.Index)
	case ServiceClass:
		return "", ServiceName
	}
	root := k.Schema.Root(doc)
	if id := root.Attr("Instance-ID-URN"); namesDevice(id) {
		return id, id
	}
	if id := root.Attr("XUI-URI"); namesDevice(id) {
		return id, id
	}
	// A document for several devices, or for a range of them, has no one tree.
	ids := below(root, k.Namespace, "mcptt-UE-id", "Instance-ID-URN")
	if len(ids) == 1 && namesDevice(ids[0].Value()) && len(below(root, k.Namespace, "mcptt-UE-id", "IMEI-range")) == 0 {
		return ids[0].Value(), ids[0].Value()
	}
	return "", DefaultName
}

func namesDevice(id string) bool { return IsDevice(id) && !strings.ContainsAny(id, "/"+xmldoc.Space) }

func isSIP(id string) bool { return uri.Domain(uri.Canonical(id)) != "" }

// below returns the elements at the end of a path, in document order.
func below(n schema.Node, ns schema.Namespace, path ...string) []schema.Node {
	if len(path) == 0 {
		return []schema.Node{n}
	}
	var found []schema.Node
	for child := range n.All(ns.Name(path[0])) {
		found = append(found, below(child, ns, path[1:]...)...)
	}
	return found
}

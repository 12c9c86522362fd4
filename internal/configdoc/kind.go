package configdoc

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/rules"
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

// Service is a mission-critical service, as the names of elements spell it.
type Service string

// The services.
const (
	MCPTT   Service = "MCPTT"
	MCVideo Service = "MCVideo"
	MCData  Service = "MCData"
)

// Services returns all three.
func Services() []Service { return []Service{MCPTT, MCVideo, MCData} }

// Set returns the service as a group's rules name it.
func (s Service) Set() rules.Services {
	switch s {
	case MCVideo:
		return rules.MCVideo
	case MCData:
		return rules.MCData
	}
	return rules.MCPTT
}

// Lower returns the name as AUIDs, media types and root elements spell it.
func (s Service) Lower() string { return strings.ToLower(string(s)) }

// Kind is one kind of configuration document. The server, lint and the console learn all that they need from its row in Kinds.
type Kind struct {
	Class Class
	// Service is MCPTT for the initial configuration, which all three services share.
	Service Service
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
	cp                   = rules.CommonPolicy
)

// The ten kinds.
var (
	InitialUE = newKind(InitialUEClass, MCPTT, initialTable())

	PTTUE      = newKind(UEClass, MCPTT, pttUETable("urn:3gpp:mcptt:mcpttUEConfig:1.0"))
	PTTProfile = newKind(ProfileClass, MCPTT, pttProfileTable("urn:3gpp:mcptt:user-profile:1.0"))
	PTTService = newKind(ServiceClass, MCPTT, pttServiceTable("urn:3gpp:ns:mcpttServiceConfig:1.0"))

	VideoUE      = newKind(UEClass, MCVideo, videoUETable("urn:3gpp:mcvideo:mcvideoUEConfig:1.0"))
	VideoProfile = newKind(ProfileClass, MCVideo, videoProfileTable("urn:3gpp:ns:mcvideo:user-profile:1.0"))
	VideoService = newKind(ServiceClass, MCVideo, videoServiceTable("urn:3gpp:ns:mcvideoServiceConfig:1.0"))

	DataUE      = newKind(UEClass, MCData, dataUETable("urn:3gpp:mcdata:mcdataUEConfig:1.0"))
	DataProfile = newKind(ProfileClass, MCData, dataProfileTable("urn:3gpp:ns:mcdata:user-profile:1.0"))
	DataService = newKind(ServiceClass, MCData, dataServiceTable("urn:3gpp:ns:mcdataServiceConfig:1.0"))
)

// classes holds what the kinds of a class share: the end of the AUID, the end of the usual prefix, and the title.
var classes = [...]struct{ name, prefix, title string }{
	InitialUEClass: {"ue-init-config", "iup", "Initial device configuration"},
	UEClass:        {"ue-config", "uep", "Device configuration"},
	ProfileClass:   {"user-profile", "up", "User profile"},
	ServiceClass:   {"service-config", "sc", "Service configuration"},
}

// table is a schema: its root, and the global elements that it declares for use below its wildcards.
type table struct {
	root    *schema.Element
	globals []*schema.Element
}

func newKind(class Class, service Service, t table) *Kind {
	shared := classes[class]
	k := &Kind{
		Class:     class,
		Service:   service,
		Title:     shared.title,
		AUID:      "org.3gpp." + service.Lower() + "." + shared.name,
		MediaType: "application/vnd.3gpp." + service.Lower() + "-" + shared.name + "+xml",
		Namespace: schema.Namespace(t.root.Name.Space),
		Root:      t.root.Name,
		Prefixes:  map[string]string{service.Lower() + shared.prefix: t.root.Name.Space},
		Schema:    schema.NewLax(t.root, t.globals...),
	}
	if class != InitialUEClass {
		k.Title += " (" + string(service) + ")"
	}
	if class == ProfileClass {
		k.Prefixes["cp"] = string(cp)
	}
	return k
}

// Kinds returns all ten, in the order in which a client reads them.
func Kinds() []*Kind {
	return []*Kind{InitialUE, PTTUE, PTTProfile, PTTService, VideoUE, VideoProfile, VideoService, DataUE, DataProfile, DataService}
}

// KindsOf returns the kinds of a class, MCPTT's first.
func KindsOf(class Class) []*Kind {
	return slices.DeleteFunc(Kinds(), func(k *Kind) bool { return k.Class != class })
}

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

package configdoc

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// DefaultName is the name, in the global tree, of the document for all devices that no other names.
const DefaultName = "default.xml"

// plainServiceName is MCPTT's name for its service configuration. Some clients use it for every service.
const plainServiceName = "service-config.xml"

// ServiceName returns the standard's name for a service configuration.
func (k *Kind) ServiceName() string {
	if k.Service == MCPTT {
		return plainServiceName
	}
	return k.prefixedServiceName()
}

func (k *Kind) prefixedServiceName() string { return k.Service.Lower() + "-" + plainServiceName }

// ProfileName returns the name of a user's profile with an index.
func (k *Kind) ProfileName(index int) string { return fmt.Sprintf("%s-%d.xml", k.Root.Local, index) }

// unindexedProfileName is what MCOP's client calls the profile with index 0.
func (k *Kind) unindexedProfileName() string { return k.Root.Local + ".xml" }

// ProfileIndex returns the index that a profile's name carries.
func (k *Kind) ProfileIndex(name string) (index int, ok bool) {
	if name == k.unindexedProfileName() {
		return 0, true
	}
	index, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(name, k.Root.Local+"-"), ".xml"))
	return index, err == nil && name == k.ProfileName(index)
}

// OtherName returns the second name by which clients know a document, if it has one.
func (k *Kind) OtherName(name string) (string, bool) {
	var first, second string
	switch k.Class {
	case ProfileClass:
		first, second = k.unindexedProfileName(), k.ProfileName(0)
	case ServiceClass:
		first, second = plainServiceName, k.prefixedServiceName()
	default:
		return "", false
	}
	if name == first {
		return second, true
	}
	return first, name == second
}

// Home says where a document that comes with no address goes, given the name of its file or "". An empty
// xui is the global tree, except for a profile, where it means that the profile names no user.
func (k *Kind) Home(doc *xmldoc.Document, file string) (xui, name string) {
	switch k.Class {
	case ProfileClass:
		p := ReadProfile(doc)
		return p.User, k.ProfileName(p.Index)
	case ServiceClass:
		return "", k.ServiceName()
	}
	devices := k.ReadDevices(doc)
	if len(devices) == 0 {
		return "", DefaultName
	}
	isForOneDevice := len(devices) == 1 || devices[0].ofRoot
	if id := devices[0].ID; isForOneDevice && canBeTree(id) {
		return id, id
	}
	// A document for several devices has no one tree, and must not replace the default.
	if strings.EqualFold(file, DefaultName) {
		file = ""
	}
	return "", cmp.Or(file, nameAfter(devices))
}

func canBeTree(id string) bool { return IsDevice(id) && !strings.ContainsAny(id, "/"+xmldoc.Space) }

// nameAfter returns a name that stays the same while a document is for the same devices.
func nameAfter(devices []Devices) string {
	var text []byte
	for _, d := range devices {
		text = fmt.Appendln(text, d.Series, d.Low, d.High)
	}
	return fmt.Sprintf("devices-%.4x.xml", sha256.Sum256(text))
}

package configdoc

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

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

// MaxSerial is the highest serial number in an IMEI.
const MaxSerial = 999_999

// Devices is one device, or a range of IMEIs (International Mobile Equipment Identities).
type Devices struct {
	// Series is an IMEI's type allocation code (TAC), with the serial numbers from Low to High.
	// Any other ID is a series of its own, in a form that all its spellings share.
	Series    string
	Low, High int
	// ID is the instance ID as it is written; "" for a range.
	ID string
	// Offset is where a document names the devices.
	Offset int

	// ofRoot says that an attribute of the root names the device, so the document is that device's own copy.
	ofRoot bool
}

func (d Devices) String() string {
	switch {
	case d.ID != "":
		return d.ID
	case d.Low == d.High:
		return fmt.Sprintf("the IMEI with %s and SNR %06d", d.Series, d.Low)
	}
	return fmt.Sprintf("the IMEIs with %s and SNR %06d to %06d", d.Series, d.Low, d.High)
}

var (
	// imei is the URN of RFC 7254, or its digits alone. The last digit and the parameters do not tell devices apart.
	imei     = regexp.MustCompile(`^(?:urn:gsma:imei:)?(\d{8})-?(\d{6})(?:-?\d)?(?:;.*)?$`)
	bareUUID = regexp.MustCompile(`^[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
)

// DeviceWithID returns the device that an instance ID names, however a client spells it.
func DeviceWithID(id string) Devices {
	plain := strings.TrimPrefix(strings.ToLower(strings.Trim(id, "<>")), "sip:")
	if parts := imei.FindStringSubmatch(plain); parts != nil {
		tac, _ := strconv.Atoi(parts[1]) // the pattern admits only digits
		serial, _ := strconv.Atoi(parts[2])
		return Devices{Series: seriesOf(tac), Low: serial, High: serial, ID: id}
	}
	if bareUUID.MatchString(plain) {
		plain = "urn:uuid:" + plain
	}
	return Devices{Series: plain, ID: id}
}

func seriesOf(tac int) string { return fmt.Sprintf("TAC %08d", tac) }

// ReadDevices returns the devices that an initial or a UE configuration is for. There are none in one for all other devices.
func (k *Kind) ReadDevices(doc *xmldoc.Document) []Devices {
	root := k.Schema.Root(doc)
	var all []Devices
	addID := func(id string, at schema.Node) {
		if id != "" {
			device := DeviceWithID(id)
			device.Offset, device.ofRoot = at.Start(), at == root
			all = append(all, device)
		}
	}
	addID(root.Attr("Instance-ID-URN"), root)
	if xui := root.Attr("XUI-URI"); IsDevice(xui) {
		addID(xui, root)
	}
	for _, id := range below(root, k.Namespace, k.deviceIDName(), "Instance-ID-URN") {
		addID(id.Value(), id)
	}
	for _, imeis := range below(root, k.Namespace, k.deviceIDName(), "IMEI-range") {
		all = append(all, k.rangesOf(imeis)...)
	}
	if len(all) > 0 {
		return all
	}
	// A slip in naming a device must not turn its document into the default.
	for child := range root.Children() {
		if strings.EqualFold(child.Name().Local, k.deviceIDName()) && holdsText(child) {
			return []Devices{{Low: -1, Offset: child.Start()}}
		}
	}
	return nil
}

func holdsText(n schema.Node) bool {
	for below := range descendants(n) {
		if below.HasText() {
			return true
		}
	}
	return n.HasText()
}

func (k *Kind) deviceIDName() string { return k.Service.Lower() + "-UE-id" }

// rangesOf reads an IMEI-range. One with no serial number holds every device of its TAC.
// What cannot be read holds no device, but is kept so that the document does not pass for a default.
func (k *Kind) rangesOf(imeis schema.Node) []Devices {
	number := func(n schema.Node, path ...string) int {
		for _, found := range below(n, k.Namespace, path...) {
			if value, err := strconv.Atoi(found.Value()); err == nil {
				return value
			}
		}
		return -1
	}
	series := seriesOf(number(imeis, "TAC"))
	var ranges []Devices
	add := func(low, high int, at schema.Node) {
		ranges = append(ranges, Devices{Series: series, Low: low, High: high, Offset: at.Start()})
	}
	for _, serial := range below(imeis, k.Namespace, "SNR") {
		add(number(serial), number(serial), serial)
	}
	for _, serials := range below(imeis, k.Namespace, "SNR-range") {
		add(number(serials, "Low-SNR"), number(serials, "High-SNR"), serials)
	}
	if len(ranges) > 0 {
		return ranges
	}
	lowest := 0
	for child := range imeis.Children() {
		if strings.HasPrefix(strings.ToUpper(child.Name().Local), "SNR") {
			lowest = -1 // a misspelt serial number must not claim the whole TAC
		}
	}
	add(lowest, MaxSerial, imeis)
	return ranges
}

// IsEmpty reports whether a range holds no device.
func (d Devices) IsEmpty() bool { return d.Low < 0 || d.Low > d.High || d.High > MaxSerial }

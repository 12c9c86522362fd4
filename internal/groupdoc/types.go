package groupdoc

import (
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// The simple types of the element table.
var (
	empty              = &schema.Type{OtherAttributes: schema.Any()}
	text               = simple(schema.String)
	anyURI             = simple(schema.AnyURI)
	boolean            = simple(schema.Boolean)
	hexBinary          = simple(schema.HexBinary)
	priority           = simple(schema.UnsignedByte)
	unsignedShort      = simple(schema.UnsignedShort)
	unsignedInt        = simple(schema.UnsignedInt)
	nonNegativeInteger = simple(schema.NonNegativeInteger)
	positiveInteger    = simple(schema.PositiveInteger)

	duration = simple(&schema.Value{Want: schema.Duration.Want, Valid: schema.Duration.Valid, Respell: secondsAsDuration})
	pqi      = simple(&schema.Value{Want: schema.HexBinary.Want, Valid: schema.HexBinary.Valid, Respell: padHex})
	pppp     = simple(&schema.Value{Want: "a priority from 01 to 08", Valid: isPPPP, Respell: padHex})
)

// The structured types of the element table.
var (
	anyExt    = gi.Element("anyExt", schema.Sequence(schema.Many(settingElements(extensionSettings)...).Or(schema.Any())))
	extension = structured()
	serviceID = reslist.EntryType

	encodings = structured(schema.Some(gi.Element("encoding",
		withAttributes(structured(), schema.Required("name", schema.String, gi.Name("name"))))))

	uriEntries = structured(schema.Some(gi.Element("entry", structured(
		one("uri-entry", anyURI),
		optional("display-name", reslist.DisplayNameType)))))

	translations = repeating(2, structured(one("langType", text), one("langText", text)))
	statuses     = structured(schema.Slot{Max: 65536, Elements: []*schema.Element{gi.Element("status", structured(
		one("id", nonNegativeInteger),
		one("shortText", translations),
		one("description", translations)))}})

	coordinate = simple(schema.Range(0, 1<<24-1))
	angle      = simple(schema.UnsignedByte)
	point      = structured(one("Longitude", coordinate), one("Latitude", coordinate))
	area       = structured(schema.Many(
		gi.Element("PolygonArea", structured(schema.Slot{Min: 3, Max: 15, Elements: []*schema.Element{gi.Element("Corner", point)}})),
		gi.Element("EllipsoidArcArea", structured(
			one("Center", point),
			one("Radius", nonNegativeInteger),
			one("OffsetAngle", angle),
			one("IncludedAngle", angle)))))

	constituents = one("constituent-MCPTT-group-IDs", structured(schema.Many(gi.Element("constituent-MCPTT-group-ID", anyURI))))
	temporary    = structured(constituents)
	regrouped    = withAttributes(
		structured(
			constituents,
			optional("on-network-group-priority", priority),
			optional("protect-media", boolean),
			optional("protect-floor-control-signalling", boolean),
			optional("require-multicast-floor-control-signalling", empty)),
		schema.Required("temporary-MCPTT-group-ID", schema.AnyURI),
		schema.Required("temporary-MCPTT-group-requestor", schema.AnyURI))
)

func simple(v *schema.Value) *schema.Type {
	return &schema.Type{Value: v, OtherAttributes: gi.Others()}
}

// structured is a sequence that may end in anyExt and in other namespaces' elements.
func structured(slots ...schema.Slot) *schema.Type {
	return &schema.Type{Content: append(slots, schema.Many(anyExt).Or(gi.Others())), OtherAttributes: schema.Any()}
}

func withAttributes(t *schema.Type, attributes ...schema.Attribute) *schema.Type {
	t.Attributes = attributes
	return t
}

func repeating(slots int, t *schema.Type) *schema.Type {
	t.Repeat = slots
	return t
}

func one(name string, t *schema.Type) schema.Slot      { return schema.One(gi.Element(name, t)) }
func optional(name string, t *schema.Type) schema.Slot { return schema.Optional(gi.Element(name, t)) }

func isPPPP(s string) bool {
	n, err := strconv.ParseUint(s, 16, 8)
	return err == nil && len(s)%2 == 0 && 1 <= n && n <= 8
}

func padHex(s string) string { return "0" + s }

func secondsAsDuration(s string) string {
	if strings.Trim(s, "0123456789") != "" {
		return s
	}
	return "PT" + s + "S"
}

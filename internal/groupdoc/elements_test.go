package groupdoc_test

import (
	"os"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

type tableRow struct {
	tag, name, parent, typeName string
	services                    rules.Services
}

func referenceRows(t *testing.T) []tableRow {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "spec/group-elements.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	prefixes := map[string]string{"mcpttgi": "gi:", "(default)": ""}
	services := map[string]rules.Services{"all": rules.AllServices, "mcptt": rules.MCPTT, "mcvideo": rules.MCVideo, "mcdata": rules.MCData}
	var rows []tableRow
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		f := strings.Fields(line)
		rows = append(rows, tableRow{prefixes[f[0]] + f[1], f[1], f[2], f[4], services[f[3]]})
	}
	return rows
}

// parents put an element in each place of the table.
var parents = map[string]func(element string) string{
	"list-service":    func(e string) string { return e },
	"entry":           func(e string) string { return list(entry(ann, e)) },
	"cp:actions":      ruleset,
	"oxe:group-media": func(e string) string { return supported("mcptt", e) },
	"anyExt":          func(e string) string { return gi("anyExt", e) },
}

func point(name, longitude string) string {
	return gi(name, gi("Longitude", longitude)+gi("Latitude", "0"))
}

func polygon(corners int) string {
	return gi("PolygonArea", strings.Repeat(point("Corner", "1"), corners))
}

func arc(longitude, angle string) string {
	return gi("EllipsoidArcArea", point("Center", longitude)+gi("Radius", "5")+gi("OffsetAngle", "0")+gi("IncludedAngle", angle))
}

func status(id, texts string) string {
	return gi("status", gi("id", id)+gi("shortText", texts)+gi("description", texts))
}

var (
	english = gi("langType", "en") + gi("langText", "On scene")
	parts   = constituents("sip:a@example.org", "sip:b@example.org")
)

// samples hold contents of each type. The first valid one is the plainest.
var samples = map[string]struct {
	attributes     string
	valid, invalid []string
}{
	"empty":              {"", []string{""}, []string{"true", "<x:a/>"}},
	"string":             {"", []string{"any text", ""}, []string{"<x:a/>"}},
	"boolean":            {"", []string{"false", "0"}, []string{"yes", "2", ""}},
	"priority":           {"", []string{"0", "255"}, []string{"256", "-1", "high"}},
	"unsignedShort":      {"", []string{"0", "65535"}, []string{"65536", "-1"}},
	"unsignedInt":        {"", []string{"0", "4294967295"}, []string{"4294967296", "-1"}},
	"nonNegativeInteger": {"", []string{"0", "4294967296"}, []string{"-1", "1.5"}},
	"positiveInteger":    {"", []string{"1", "4294967296"}, []string{"0"}},
	"duration":           {"", []string{"PT5S", "PT18H12M15S"}, []string{"5s", "PT", "", "-5"}},
	"hexBinary":          {"", []string{"09", "aBcDeF"}, []string{"0g", "g"}},
	"PPPP":               {"", []string{"01", "08"}, []string{"00", "09", "9", "0g", "", "0101"}},
	"extension":          {"", []string{"", "<x:a/>"}, []string{"text"}},
	"rl:entry":           {` uri="sip:other@example.org"`, []string{"", "<rl:display-name>Ann</rl:display-name>"}, []string{"text", "<rl:list/>"}},
	"encodings": {"",
		[]string{`<gi:encoding name="AMR-WB"/>`, `<gi:encoding name="a"/><gi:encoding name="b"/><gi:anyExt/><x:a/>`},
		[]string{"", "<gi:encoding/>", `<x:a/><gi:encoding name="a"/>`}},
	"uriEntries": {"",
		[]string{gi("entry", gi("uri-entry", ann)), gi("entry", gi("uri-entry", ann)+gi("display-name", "Ann")) + gi("entry", gi("uri-entry", bob))},
		[]string{"", gi("entry", ""), gi("entry", gi("display-name", "Ann")+gi("uri-entry", ann))}},
	"statuses": {"",
		[]string{"", status("0", english) + status("1", english+english)},
		[]string{status("x", english), status("1", english+gi("langType", "de")), gi("status", gi("id", "1"))}},
	"area": {"",
		[]string{"", polygon(3) + arc("16777215", "255") + polygon(15)},
		[]string{polygon(2), polygon(16), arc("16777216", "0"), arc("0", "256")}},
	"temporary": {"", []string{parts}, []string{"", parts + parts}},
	"regrouped": {` temporary-MCPTT-group-ID="sip:t@example.org" temporary-MCPTT-group-requestor="sip:ann@example.org"`,
		[]string{parts, parts + gi("on-network-group-priority", "7") + gi("protect-media", "true") +
			gi("protect-floor-control-signalling", "false") + gi("require-multicast-floor-control-signalling", "")},
		[]string{"", parts + gi("on-network-group-priority", "256"), gi("protect-media", "true") + parts}},
}

func TestEveryElementIsValidatedInItsPlace(t *testing.T) {
	for _, row := range referenceRows(t) {
		t.Run(row.name, func(t *testing.T) {
			sample := samples[row.typeName]
			if strings.HasSuffix(row.name, "-PPPP") {
				sample = samples["PPPP"]
			}
			element := func(content string) string {
				return "<" + row.tag + sample.attributes + ">" + content + "</" + row.tag + ">"
			}
			place, plain := parents[row.parent], element(sample.valid[0])
			for _, content := range sample.valid {
				_, report := check(t, document(place(element(content))), true)
				if p, failed := report.Failure(); failed {
					t.Errorf("%q: %s", content, p.Message)
				}
			}
			for _, content := range sample.invalid {
				refused(t, document(place(element(content))), schema.Invalid)
			}
			if sample.attributes != "" {
				refused(t, document(place(strings.Replace(plain, sample.attributes, "", 1))), schema.Invalid)
			}
			refused(t, document(place(plain+plain)), schema.Constraint)
			for parent, elsewhere := range parents {
				if parent == row.parent || row.tag == row.name {
					continue
				}
				if _, report := check(t, document(elsewhere(plain)), false); !report.Has(schema.NonStandard) {
					t.Errorf("no warning when it is in %s", parent)
				}
			}
		})
	}
}

func TestTableHasTheServicesOfTheReferenceAndNoOtherRows(t *testing.T) {
	got := map[string]rules.Services{}
	for _, s := range groupdoc.GroupSettings {
		got["list-service/"+s.Name] = s.Services
	}
	for _, s := range groupdoc.MemberSettings {
		got["entry/"+s.Name] = s.Services
	}
	for _, a := range groupdoc.Actions {
		got["cp:actions/"+a.Name] = a.Services
	}
	for _, s := range groupdoc.MediaSettings {
		got["oxe:group-media/"+s.Name] = s.Services
	}
	for _, s := range groupdoc.ExtensionSettings {
		got["anyExt/"+s.Name] = s.Services
	}
	for _, row := range referenceRows(t) {
		key := row.parent + "/" + row.name
		if got[key] != row.services {
			t.Errorf("%s has the services %03b, want %03b", key, got[key], row.services)
		}
		delete(got, key)
	}
	for key := range got {
		t.Errorf("%s is not in the reference", key)
	}
}

package schema_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/schema/schematest"
)

func TestXmllintAgreesOnTheBuiltInTypes(t *testing.T) {
	numbers := []string{"", "0", "1", "007", "-1", "255", "256", "65535", "65536", "4294967295", "4294967296", "1.0", "1e1", "0x1", "1_0", "1 2", "١"}
	unbounded := append([]string{"+1", "-0", " 1 ", "99999999999999999999", "-99999999999999999999", "99999999999999999999x"}, numbers...)
	var rows []*schema.Element
	var texts []string
	var declarations string
	for name, tc := range map[string]struct {
		value *schema.Value
		texts []string
	}{
		"unsignedByte":       {schema.UnsignedByte, numbers},
		"unsignedShort":      {schema.UnsignedShort, numbers},
		"unsignedInt":        {schema.UnsignedInt, numbers},
		"nonNegativeInteger": {schema.NonNegativeInteger, unbounded},
		"positiveInteger":    {schema.PositiveInteger, unbounded},
		"boolean":            {schema.Boolean, []string{"", "true", "false", "0", "1", " true\n", "True", "yes", "01"}},
		"hexBinary":          {schema.HexBinary, []string{"", "0", "0a", "0A1b", "0A1", "0g", "0a 0a"}},
		"NCName":             {schema.ID, []string{"", "rule1", "_a.b-c", "1a", "a b", "a:b", "правило"}},
		"language":           {schema.Language, []string{"en", "en-GB", "de-1996", "en_GB", "1a", "abcdefghi", "en-"}},
		"duration": {schema.Duration, []string{
			"", "P", "PT", "P1DT", "PT5S", "PT1.5S", "PT1.S", "PT.5S", "PT.S", "-P1Y2M3DT4H5M6S", "+PT1S", "P1S", "PT1D", "P1M1Y", "PT1.5M", "P1W", "pt5s", "1800",
		}},
		"dateTime": {schema.DateTime, []string{
			"", "2030-01-31", "2030-01-31T08:00:00", "2030-01-31T08:00:00.123456789012Z", "2030-01-31T08:00:00+14:00", "2030-01-31T08:00:00+14:01",
			"2030-02-29T08:00:00Z", "2028-02-29T08:00:00Z", "2030-01-31T24:00:00Z", "2030-01-31T24:00:01Z", "2030-01-31T08:00:60Z",
			"2030-01-31T8:00:00Z", "2030-01-31t08:00:00z", "2030-01-31T08:00:00,5Z", "0000-01-01T00:00:00Z",
		}},
	} {
		rows = append(rows, ns.Element(name, schema.Simple(tc.value)))
		declarations += `<xs:element name="` + name + `" type="xs:` + name + `"/>`
		for _, text := range tc.texts {
			texts = append(texts, `<root xmlns="urn:t"><`+name+">"+text+"</"+name+"></root>")
		}
	}
	xsd := filepath.Join(t.TempDir(), "types.xsd")
	err := os.WriteFile(xsd, []byte(`<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t" elementFormDefault="qualified">
		<xs:element name="root"><xs:complexType><xs:choice>`+declarations+`</xs:choice></xs:complexType></xs:element></xs:schema>`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	schematest.Agree(t, schema.New(ns.Element("root", schema.Sequence(schema.Some(rows...))), ""), xsd, texts)
}

func TestDateTimeIsAnInstant(t *testing.T) {
	want := time.Date(2030, time.February, 1, 0, 0, 0, 0, time.UTC)
	for _, text := range []string{"2030-02-01T00:00:00Z", "2030-02-01T00:00:00", "2030-01-31T24:00:00Z", "2030-01-31T18:30:00.0-05:30"} {
		if got, ok := schema.ParseDateTime(text); !ok || !got.Equal(want) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

package mo_test

import (
	"encoding/xml"
	"errors"
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/refusal"
)

type description struct {
	NodeName   string
	Identifier string `xml:"DFProperties>DFType>DDFName"`
	Format     struct {
		Element struct{ XMLName xml.Name } `xml:",any"`
	} `xml:"DFProperties>DFFormat"`
	Nodes []description `xml:"Node"`
}

func describe(t *testing.T, object string) description {
	t.Helper()
	ddf, err := mo.DDF(object)
	if err != nil {
		t.Fatal(err)
	}
	var tree description
	if err := xml.Unmarshal([]byte(ddf), &tree); err != nil || len(tree.Nodes) != 1 {
		t.Fatalf("got %d top nodes and %v", len(tree.Nodes), err)
	}
	return tree.Nodes[0]
}

func wantDescribed(t *testing.T, n *mo.Node, d description) {
	t.Helper()
	if format := d.Format.Element.XMLName.Local; format != n.Format || d.Identifier != n.Identifier {
		t.Errorf("%s is described as %s %s, but is %s %s", n.Name, format, d.Identifier, n.Format, n.Identifier)
	}
	for _, child := range n.Children {
		i := slices.IndexFunc(d.Nodes, func(d description) bool { return d.NodeName == child.Name || d.NodeName == "" })
		if i < 0 {
			t.Fatalf("%s/%s is not described", n.Name, child.Name)
		}
		wantDescribed(t, child, d.Nodes[i])
	}
}

func TestEveryExportedNodeIsInItsDescription(t *testing.T) {
	for object, address := range map[string]string{
		"ue-init-config": initialAt, "ue-config": ueAt, "user-profile": profileAt, "service-config": serviceAt,
	} {
		wantDescribed(t, export(t, sample(t, address)), describe(t, object))
	}
}

// The identifiers are those of TS 24.383 §4.1 to §8.1.
func TestFiveObjectsAreDescribed(t *testing.T) {
	var got []string
	objects := mo.Objects()
	if len(objects) != 5 || objects[4] != "group" || len(describe(t, "group").Nodes) == 0 {
		t.Fatalf("got %q, want the group's as the fifth", objects)
	}
	for _, object := range objects[:4] {
		got = append(got, object+" "+describe(t, object).Identifier)
	}
	want := []string{
		"ue-init-config urn:oma:mo:ext-3gpp-MCPTT-UE-initial-configuration:1.0",
		"ue-config urn:oma:mo:ext-3gpp-MCPTT-UE-configuration:1.0",
		"user-profile urn:oma:mo:ext-3gpp-MCPTT-user-profile:1.0",
		"service-config urn:oma:mo:ext-3gpp-MCPTT-service-configuration:1.0",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := mo.DDF("profile"); !errors.Is(err, refusal.NotFound) {
		t.Errorf("got %v for an unknown object, want not found", err)
	}
}

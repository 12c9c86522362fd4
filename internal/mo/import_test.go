package mo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// wantRoundTrip requires a tree to give a strictly valid document, and that the same tree.
func wantRoundTrip(t *testing.T, tree *mo.Node) {
	t.Helper()
	tnds := parse(t, tree.TNDS())
	doc, err := mo.ToConfiguration(tnds)
	if err != nil {
		t.Fatal(err)
	}
	if !mo.IsTNDS(tnds) || mo.IsTNDS(doc) {
		t.Error("IsTNDS does not tell the tree from the document")
	}
	kind, ok := configdoc.KindOf(doc)
	if !ok {
		t.Fatalf("this is no configuration document:\n%s", doc)
	}
	report := schema.Report{Strict: true}
	kind.Schema.Validate(doc, &report)
	for _, p := range report.Problems {
		t.Error(p.Message)
	}
	if again := export(t, doc).TNDS(); again != tree.TNDS() {
		t.Errorf("got\n%s\nwant\n%s", again, tree.TNDS())
	}
}

func TestImportedTreeExportsToTheSameTree(t *testing.T) {
	for address := range demo.Configuration(baseURL) {
		if !strings.HasPrefix(address, "org.3gpp.mcptt.") {
			continue // only MCPTT has management objects
		}
		t.Run(address, func(t *testing.T) { wantRoundTrip(t, export(t, sample(t, address))) })
	}
}

func TestTreeWithoutOurVendorNodesIsImported(t *testing.T) {
	for address := range conformance {
		t.Run(address, func(t *testing.T) {
			tree := export(t, sample(t, address))
			tree.Children = slices.DeleteFunc(tree.Children, func(n *mo.Node) bool { return n.Name == "Ext" })
			wantRoundTrip(t, tree)
		})
	}
}

func TestImportTakesEitherIdentifier(t *testing.T) {
	tree := export(t, sample(t, serviceAt))
	doc, err := mo.ToConfiguration(parse(t, tree.TNDS(), "ext-3gpp-MCPTT-service-", "oma-dm-mcptt-service "))
	if err != nil || export(t, doc).TNDS() != tree.TNDS() {
		t.Errorf("got %v, %v; want the service configuration", doc, err)
	}
}

func TestImportRefusesTwoAddresses(t *testing.T) {
	tree := export(t, sample(t, initialAt))
	tree.SetAddress("a/global/one")
	tree.SetAddress("a/global/two")
	_, err := mo.ToConfiguration(parse(t, tree.TNDS()))
	wantConflict(t, err, "Ext/gms/Address is there twice")
}

func TestImportRefusesWhatItWouldLose(t *testing.T) {
	for _, tc := range []struct{ address, old, next, want string }{
		{serviceAt, ">HangTime<", ">HangUp<", "OffNetwork/PrivateCall/HangUp"},
		{serviceAt, ">HangTime<", ">MaxDuration<", "OffNetwork/PrivateCall/MaxDuration is there twice"},
		{serviceAt, ">50<", ">256<", `OffNetwork/TransmissionWarning is "256"`},
		{serviceAt, ">true<", ">yes<", "OffNetwork/LogMetadata"},
		{serviceAt, "<Value>50</Value>", "<Node><NodeName>Deep</NodeName></Node>", "TransmissionWarning/Deep"},
		{serviceAt, "<Value>50</Value>", "<Data>50</Data>", "Data"},
		{serviceAt, "Common</NodeName>", "Common</NodeName><Value>1</Value>", "Common has the value"},
		{serviceAt, "</MgmtTree>", "<Node/></MgmtTree>", "2 top nodes"},
		{serviceAt, "MCPTT-service-", "MCPTT-group-", "group-configuration"},
		{initialAt, ">5000<", ">5500<", "OffNetwork/Timers/TFP2"},
		{profileAt, ">UsePreConfigured<", ">Sometimes<", "Sometimes"},
	} {
		t.Run(tc.want, func(t *testing.T) {
			_, err := mo.ToConfiguration(parse(t, export(t, sample(t, tc.address)).TNDS(), tc.old, tc.next))
			wantConflict(t, err, tc.want)
		})
	}
}

package groupdoc_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

func TestPrefixesMeanNothing(t *testing.T) {
	group := read(t, `<cp:group xmlns:cp="urn:oma:xml:poc:list-service"><cp:list-service uri="SIP:Fire@EXAMPLE.org">
		<cp:display-name>Пожарная часть №1</cp:display-name>
		<list xmlns="urn:oma:xml:poc:list-service"><entry uri="sip:ann@example.org"/></list>
		<on-network-disabled xmlns="urn:3gpp:ns:mcpttGroupInfo:1.0"/></cp:list-service></cp:group>`)
	if group.ID != "SIP:Fire@EXAMPLE.org" || group.Key != "sip:Fire@example.org" || group.Name != "Пожарная часть №1" ||
		len(group.Members) != 1 || !group.Policy.Disabled {
		t.Errorf("read as %+v", group)
	}
}

func TestOtherNamespacesPassWithNoWarningAndNoMeaning(t *testing.T) {
	group := read(t, document(`<list x:a="1"><entry uri="`+ann+`" x:a="1"><x:a/></entry><x:entry uri="`+bob+`"/></list>`+
		ruleset("<x:join-handling>true</x:join-handling>")+`<x:on-network-disabled oxe:must-understand="false"/>`+gi("anyExt", "<x:a/>")))
	if len(group.Members) != 1 || group.Policy.Disabled || len(group.Policy.Rules[0].Grants) > 0 {
		t.Errorf("read as %+v", group)
	}
}

func TestGroupServesItsEnablersOrElseMCPTT(t *testing.T) {
	both := strings.Replace(supported("mcptt", ""), "</oxe:service>", `</oxe:service><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"/>`, 1)
	for content, want := range map[string]rules.Services{
		"": rules.MCPTT, supported("mcvideo", ""): rules.MCVideo, supported("mcdata.sds", ""): rules.MCData, both: rules.MCPTT | rules.MCData,
	} {
		if got := read(t, document(content)).Policy.Services; got != want {
			t.Errorf("%s serves %03b, want %03b", content, got, want)
		}
	}
}

func TestMemberIsFoundByAnyIDOfItsEntry(t *testing.T) {
	group := read(t, document(list(entry(bob, "")+
		entry("sip:ann@EXAMPLE.org", `<gi:mcvideo-mcvideo-id uri="sip:ann@video.example"/><gi:mcdata-mcdata-id uri="`+ann+`"/>`))))
	ids := []string{ann, "sip:ann@video.example"}
	for _, asked := range [][]string{ids[:1], ids[1:], ids} {
		if found := group.EntriesOf(asked); len(found) != 1 || !slices.Equal(found[0].IDs, ids) {
			t.Errorf("%v finds %v", asked, found)
		}
	}
	if found := group.EntriesOf([]string{"sip:Ann@example.org"}); found != nil {
		t.Errorf("a stranger finds %v", found)
	}
}

func TestGroupNamesTheListsOfItsMembersAndOfItsRules(t *testing.T) {
	text := document(list(`<external anchor="crew"/>`) +
		`<cp:ruleset><cp:rule id="r"><cp:conditions><ocp:external-list><ocp:entry anc="chiefs"/></ocp:external-list></cp:conditions></cp:rule></cp:ruleset>`)
	want := []rules.ListReference{{Anchor: "crew", Offset: strings.Index(text, "<external")}, {Anchor: "chiefs", Offset: strings.Index(text, "<ocp:entry")}}
	if got := read(t, text).Lists(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// TS 24.481 §7.2.2.
func TestStructureIsInTheOrderOfTheSchema(t *testing.T) {
	inOrder := []string{
		"<display-name>Fire</display-name>", list(""), "<invite-members>true</invite-members>",
		"<max-participant-count>9</max-participant-count>", ruleset(""),
	}
	read(t, document(strings.Join(inOrder, "")+supported("mcptt", "")+gi("owner", "")+"<x:a/>"))
	for i, first := range inOrder[:4] {
		for _, second := range inOrder[i:] {
			refused(t, document(second+first), schema.Invalid)
		}
	}
	for _, text := range []string{
		"<group/>", "<group " + bindings + "/>", "<group " + bindings + "><list-service/></group>", "<list-service " + bindings + "/>",
		document("text"), document("<unknown/>"), document(list("<entry/>")), document(list(`<external anchor="a"/>` + entry(ann, ""))),
		document("<oxe:supported-services/>"), document("<oxe:supported-services><oxe:service/></oxe:supported-services>"),
	} {
		refused(t, text, schema.Invalid)
	}
}

package lint_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/files/lint"
)

const (
	emergencyProfile = `<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" XUI-URI="sip:bob@example.org" user-profile-index="0">` +
		`<Common><MCPTT-group-call><EmergencyCall><MCPTTGroupInitiation><entry><uri-entry>sip:g@EXAMPLE.org</uri-entry></entry>` +
		`</MCPTTGroupInitiation></EmergencyCall></MCPTT-group-call></Common></mcptt-user-profile>`
	bobEntry = `<entry uri="sip:bob@example.org"/>`
	info     = ` xmlns="urn:3gpp:ns:mcpttGroupInfo:1.0"`
)

func granting(group string) string {
	return strings.Replace(group, "</cp:actions>", "<allow-MCPTT-emergency-call"+info+">true</allow-MCPTT-emergency-call></cp:actions>", 1)
}

func lists(content string) string {
	return `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="c">` + content + "</list></resource-lists>"
}

func TestProfileIsHeldAgainstItsGroups(t *testing.T) {
	const missing, stranger, denied = "is missing", "is not a member", "may not make an emergency call"
	other := func(list string) string { return root + service("sip:other@example.org", list, "") + "</group>" }
	temporary := granting(strings.Replace(group("", ""), "</list-service>", "<on-network-temporary"+info+"><constituent-MCPTT-group-IDs>"+
		"<constituent-MCPTT-group-ID>sip:other@example.org</constituent-MCPTT-group-ID></constituent-MCPTT-group-IDs></on-network-temporary></list-service>", 1))
	inheriting := strings.Replace(temporary, "id='r'", "id='inherited'", 1)
	ofTwo := strings.Replace(inheriting, "</constituent-MCPTT-group-IDs>",
		"<constituent-MCPTT-group-ID>sip:third@example.org</constituent-MCPTT-group-ID></constituent-MCPTT-group-IDs>", 1)
	third := strings.Replace(granting(other(ann)), "sip:other@", "sip:third@", 1)
	disabled := strings.Replace(granting(other(bobEntry)), "</list-service>", "<on-network-disabled"+info+"/></list-service>", 1)
	const inDisabled, notInherited = "enable its constituent sip:other@example.org", "no constituent gives the user"
	ifListed := "<ocp:external-list>" + strings.Replace(crew, "external anchor", "ocp:entry anc", 1) + "</ocp:external-list>"
	for name, c := range map[string]struct {
		beside            []string
		inFiles, onServer string
	}{
		"lone profile":          {nil, "", missing},
		"another group":         {[]string{other(bobEntry)}, missing, missing},
		"sound":                 {[]string{granting(group(bobEntry, ""))}, "", ""},
		"stranger":              {[]string{granting(group(ann, ""))}, stranger, stranger},
		"no grant":              {[]string{group(bobEntry, "")}, denied, denied},
		"expired grant":         {[]string{granting(group(bobEntry, validity("2020", "2021")))}, denied, denied},
		"in a nested list":      {[]string{granting(group(crew, "")), lists("<list>" + bobEntry + "</list>")}, "", ""},
		"not in a cyclic list":  {[]string{granting(group(crew, "")), lists(ann + crew)}, stranger, stranger},
		"absent list":           {[]string{granting(group(crew, ""))}, "", stranger},
		"grant by absent list":  {[]string{granting(group(bobEntry, ifListed))}, "", denied},
		"in a constituent":      {[]string{temporary, other(bobEntry)}, "", ""},
		"in no constituent":     {[]string{temporary, other(ann)}, stranger, stranger},
		"absent constituent":    {[]string{temporary}, "", stranger},
		"disabled constituent":  {[]string{temporary, disabled}, inDisabled, inDisabled},
		"inherited grant":       {[]string{inheriting, granting(other(bobEntry))}, "", ""},
		"nothing to inherit":    {[]string{inheriting, other(bobEntry)}, notInherited, notInherited},
		"grant of another crew": {[]string{ofTwo, other(bobEntry), third}, notInherited, notInherited},
		"absent crew's grant":   {[]string{ofTwo, other(bobEntry)}, "", notInherited},
		"heir by absent list":   {[]string{inheriting, granting(other(crew))}, "", stranger},
		"damaged file":          {[]string{other(ann), "<group uri='sip:g@EXAMPLE.org'>"}, "", ""},
	} {
		sources := []lint.Source{{Text: emergencyProfile}}
		for _, text := range c.beside {
			sources = append(sources, lint.Source{Name: "lists/index.xml", Text: text})
		}
		for complete, want := range map[bool]string{false: c.inFiles, true: c.onServer} {
			got := slices.Concat(lint.Collection{Sources: sources, Complete: complete}.CrossCheck(now)...)
			if len(got) != min(len(want), 1) || want != "" && !strings.Contains(got[0].Message, want) {
				t.Errorf("%s, complete %t: got %v, want %q", name, complete, got, want)
			}
		}
	}
}

func TestFixRenamesHPLM(t *testing.T) {
	const right = `<mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="d">` +
		`<on-network><HPLMN PLMN="1"><VPLMN PLMN="2"/></HPLMN></on-network></mcptt-UE-initial-configuration>`
	fixed, done, err := lint.Fix([]byte(strings.NewReplacer("HPLMN", "HPLM", "VPLMN", "VPLM").Replace(right)))
	if string(fixed) != right || len(done) != 2 || err != nil {
		t.Errorf("got %s, %v, %v", fixed, done, err)
	}
}

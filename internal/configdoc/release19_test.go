package configdoc_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The two shapes of GroupServerInfo, as the test documents of Releases 13 and 19 have them.
const (
	olderGroupServerInfo = "<GroupServerInfo><GMS-Serv-Id/><IDMS-token-endpoint/><KMS-URI/></GroupServerInfo>"
	newerGroupServerInfo = "<GroupServerInfo><GMS-Serv-Id><uri-entry>sip:gms@example.org</uri-entry></GMS-Serv-Id>" +
		"<IDMS-token-endpoint><uri-entry>https://mcx.example.org/token</uri-entry></IDMS-token-endpoint>" +
		"<GroupKMSURI><uri-entry>sip:kms@example.org</uri-entry></GroupKMSURI></GroupServerInfo>"
)

// release19Only is the part of a test document that Release 13's schema refuses.
var release19Only = map[string]string{
	profile19: newerGroupServerInfo,
	service19: "<default-pqi><mcptt-private-call-signalling>21</mcptt-private-call-signalling>" +
		"<mcptt-private-call-media>21</mcptt-private-call-media>" +
		"<mcptt-emergency-private-call-signalling>21</mcptt-emergency-private-call-signalling>" +
		"<mcptt-emergency-private-call-media>21</mcptt-emergency-private-call-media></default-pqi>",
}

// change replaces each match of a pattern in a test document that has no indentation.
type change struct{ name, pattern, replacement string }

func (c change) String() string { return fmt.Sprintf("%s, %s to %q", c.name, c.pattern, c.replacement) }

func (c change) apply(t *testing.T) *xmldoc.Document {
	t.Helper()
	text, pattern := compact(t, c.name).String(), regexp.MustCompile(c.pattern)
	if !pattern.MatchString(text) {
		t.Fatalf("%v: nothing matches", c)
	}
	return parse(t, pattern.ReplaceAllString(text, c.replacement))
}

// whole is a pattern for an element with its content.
func whole(name string) string { return "<" + name + "[ >].*?</" + name + ">" }

// checkTolerated fails the test unless a document draws only warnings by default,
// and under --strict is refused by a problem of a kind whose message holds a phrase.
func checkTolerated(t *testing.T, doc *xmldoc.Document, kind schema.Kind, phrase string) {
	t.Helper()
	says := func(p schema.Problem) bool { return strings.Contains(p.Message, phrase) }
	refuses := func(p schema.Problem) bool { return !p.IsWarning() }
	if got := problems(t, doc, false); !slices.ContainsFunc(got, says) || slices.ContainsFunc(got, refuses) {
		t.Errorf("by default: got %v; want only warnings, one with %q", got, phrase)
	}
	got := problems(t, doc, true)
	if !slices.ContainsFunc(got, func(p schema.Problem) bool { return p.Kind == kind && says(p) }) {
		t.Errorf("strictly: got %v; want %q of kind %d", got, phrase, kind)
	}
}

func TestFormsOfBothReleasesDrawNoProblem(t *testing.T) {
	const (
		extensions = `<anyExt><later>1</later></anyExt><x:y xmlns:x="urn:x"/>`
		twoEntries = "<entry><uri-entry>sip:a@example.org</uri-entry></entry><entry><uri-entry>sip:b@example.org</uri-entry></entry>"
	)
	for _, c := range []change{
		{profile, olderGroupServerInfo, newerGroupServerInfo},
		{profile19, newerGroupServerInfo, olderGroupServerInfo},
		{profile, "<(GMS-Serv-Id|IDMS-token-endpoint|KMS-URI)/>", "<$1>" + twoEntries + "</$1>"},
		{service, "</off-network>", release19Only[service19] + "$0"},
		{initial, "</HPLMN>", extensions + "$0"},
		{initial, "</VPLMN>", extensions + "$0"},
	} {
		if got := problems(t, c.apply(t), true); len(got) > 0 {
			t.Errorf("%v: %v", c, got)
		}
	}
}

func TestProseFormOfASlipIsAWarningUnlessStrict(t *testing.T) {
	const aliasPriority = "<functional-alias-priority>5</functional-alias-priority>"
	for _, c := range []struct {
		change
		says string
	}{
		{change{videoUE, "MCVIDEO-", "MCVideo-"}, "MCVIDEO-"},
		{change{videoUE, "<anyExt/>", ""}, "anyExt"},
		{change{videoUE, whole("Relayed-MCVIDEO-Group"), ""}, "Relayed-MCVIDEO-Group"},
		{change{videoUE, whole("Relayed-MCVIDEO-Group"), "$0$0"}, "Relayed-MCVIDEO-Group"},
		{change{videoService, "C7-reception-accpeted", "C7-reception-accepted"}, "C7-reception-accpeted"},
		{change{videoService, "private-call-hang-timer", "private-call-hang-time"}, "private-call-hang-timer"},
		{change{dataService, "(</tx-and-rx-control><signalling-protection>.*)<file-availability>(.*)</file-availability>", "$2$1"}, "file-availability"},
		{change{videoService, "<anyExt>" + aliasPriority + "</anyExt>", aliasPriority}, "functional-alias-priority"},
	} {
		t.Run(c.String(), func(t *testing.T) { checkTolerated(t, c.apply(t), schema.Invalid, c.says) })
	}
}

// The phrases are those of TS 24.484 §8.3.2.6, §9.3.2.6, §9.4.2.6 and §10.4.2.6.
func TestFurtherConstraintIsAWarningUnlessStrict(t *testing.T) {
	check := func(c change, phrase string) {
		t.Run(c.String(), func(t *testing.T) { checkTolerated(t, c.apply(t), schema.Constraint, phrase) })
	}
	for _, name := range []string{service19, videoService, dataService} {
		check(change{name, `domain="example.org"`, `domain="example..org"`}, "syntactically incorrect domain name")
	}
	for _, name := range []string{videoService, dataService} {
		check(change{name, whole("service-configuration-params"), ""}, "mandatory element is missing")
		check(change{name, "<common>.*</off-network>", ""}, "mandatory element is missing")
		for _, section := range []string{"common", "on-network", "off-network"} {
			check(change{name, whole(section), "$0$0"}, "semantic error")
		}
		check(change{name, whole("max-simultaneous-authorizations"), "$0$0"}, "duplicate attribute or element received")
	}
	for _, pqi := range []string{"0", "20", "27", "54", "62", "89", "94"} {
		check(change{dataService, ">21<", ">" + pqi + "<"}, "element value out of range")
	}
	for _, name := range []string{profile19, videoProfile} {
		check(change{name, "0A0B0C0D0E0F", "0A0B0C0D0E"}, "Invalid User Info ID")
		check(change{name, "0A0B0C0D0E0F", "0A0B0C0D0E0F10"}, "Invalid User Info ID")
	}
	check(change{profile19, ">0A0B0C<", ">0A0B<"}, "Invalid Discovery Group ID")
	check(change{profile19, ">0A0B0C<", ">0A0B0C0D<"}, "Invalid Discovery Group ID")
	check(change{dataService, whole("on-network"), ""}, "default file availability not provided")
}

func TestValuesWithinTheFurtherConstraintsDrawNoProblem(t *testing.T) {
	changes := []change{
		// The conformance tables fix these values, although they are too short.
		{profile19, "0A0B0C0D0E0F", "5555"},
		{profile19, "0A0B0C0D0E0F", "6666"},
		{profile19, ">0A0B0C<", ">1234<"},
		// These constraints are not for every service.
		{dataProfile, "0A0B0C0D0E0F|0A0B0C", "0A"},
		{videoProfile, ">0A0B0C<", ">0A<"},
	}
	for _, pqi := range []string{"26", "55", "61", "90", "93"} {
		changes = append(changes, change{dataService, ">21<", ">" + pqi + "<"})
	}
	for _, c := range changes {
		if got := problems(t, c.apply(t), true); len(got) > 0 {
			t.Errorf("%v: %v", c, got)
		}
	}
}

func TestMCDataUEConfigurationIsCheckedForRootAndDomainOnly(t *testing.T) {
	document := func(attributes string) *xmldoc.Document {
		return parse(t, `<mcdata-UE-configuration xmlns="urn:3gpp:mcdata:mcdataUEConfig:1.0" `+attributes+`>`+
			`<on-network><IPv6Preferred>perhaps</IPv6Preferred></on-network><common><limit a="b">many</limit></common>`+
			`<mcdata-UE-id><Instance-ID-URN>urn:uuid:1</Instance-ID-URN></mcdata-UE-id><common/></mcdata-UE-configuration>`)
	}
	good := document(`domain="example.org" other="1"`)
	if got := kindOf(t, good).AUID; got != "org.3gpp.mcdata.ue-config" {
		t.Errorf("the AUID is %s", got)
	}
	if got := problems(t, good, true); len(got) > 0 {
		t.Errorf("the content was checked: %v", got)
	}
	if got := invalidities(t, document(""), false); len(got) != 1 || !strings.Contains(got[0].Message, "domain") {
		t.Errorf("with no domain: %v", got)
	}
	checkTolerated(t, document(`domain="example..org"`), schema.Constraint, "syntactically incorrect domain name")
	report := &schema.Report{}
	kindOf(t, good).Schema.Validate(edited(t, videoUE), report)
	if !report.Has(schema.Invalid) {
		t.Error("another root was accepted")
	}
}

func TestSecretsOfAPartnerSystemAreWithheldFromEveryProfile(t *testing.T) {
	const dataNetwork = `<DN-Info DNN="mcx"><Pap-parameters><user-name>ann</user-name><password>secret</password></Pap-parameters>` +
		`<Chap-parameters><user-name>ann</user-name><password>secret</password></Chap-parameters></DN-Info>`
	for _, name := range []string{profile19, videoProfile, dataProfile} {
		doc := change{name, "</SNSSAI>", "$0" + dataNetwork}.apply(t)
		if got := strings.Count(doc.String(), "secret"); got != 4 {
			t.Fatalf("%s has %d secrets; want a key, a slice's credentials and two passwords", name, got)
		}
		without, err := configdoc.WithoutSecrets(doc)
		if err != nil {
			t.Fatal(err)
		}
		if text := without.String(); strings.Contains(text, "secret") || !strings.Contains(text, "certificate") {
			t.Errorf("%s leaves %s", name, text)
		}
		if got := problems(t, without, true); len(got) > 0 {
			t.Errorf("%s without its secrets: %v", name, got)
		}
	}
}

func TestProfileOfEachServiceGivesItsUserGroupsAndRegroupRight(t *testing.T) {
	// The test documents name a different group at each place.
	for name, want := range map[string][]string{
		profile19:    {"emergency", "peril", "nearby", "fire", "implicit"},
		videoProfile: {"emergency", "peril", "nearby", "fire", "implicit"},
		dataProfile:  {"emergency", "peril", "nearby", "fire", "implicit", "conversation"},
	} {
		t.Run(name, func(t *testing.T) {
			p := configdoc.ReadProfile(edited(t, name))
			if p.User != "sip:ann@example.org" || p.ID != "sip:ann.id@example.org" || p.Index != 3 || !p.PreSelected || p.Disabled {
				t.Errorf("got %+v", p)
			}
			var groups []string
			for _, group := range p.Groups {
				short := strings.TrimSuffix(strings.TrimPrefix(group.ID, "sip:"), "@example.org")
				groups = append(groups, short)
				if group.Emergency != (short == "emergency") {
					t.Errorf("%s is for emergencies: %t", group.ID, group.Emergency)
				}
			}
			if !slices.Equal(groups, want) {
				t.Errorf("the groups are %v; want %v", groups, want)
			}
			if !configdoc.AllowsRegroup([]configdoc.UserProfile{p}) {
				t.Error("allow-regroup is true, but gives no right")
			}
			denied := configdoc.ReadProfile(edited(t, name, "<allow-regroup>true", "<allow-regroup>false"))
			if configdoc.AllowsRegroup([]configdoc.UserProfile{denied}) {
				t.Error("allow-regroup is false, but gives the right")
			}
		})
	}
}

package groupdoc_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// warned reads a document that must draw warnings alone, and reports whether it is refused when strict.
func warned(t *testing.T, text string) (group *groupdoc.Group, refusedWhenStrict bool) {
	t.Helper()
	group, report := check(t, text, false)
	if _, failed := report.Failure(); failed || len(report.Problems) == 0 {
		t.Fatalf("%s: %v, want warnings", text, report.Problems)
	}
	_, report = check(t, text, true)
	_, refusedWhenStrict = report.Failure()
	return group, refusedWhenStrict
}

func identityRule(content string) string {
	return `<cp:ruleset><cp:rule id="r"><cp:conditions><cp:identity>` + content + "</cp:identity></cp:conditions></cp:rule></cp:ruleset>"
}

func TestForgottenPrefixesAndEscapesAreReadAsMeant(t *testing.T) {
	unprefixed, escaped := strings.NewReplacer("gi:", ""), strings.NewReplacer("sip:", "sip%3A", "@", "%40", "urn:urn-7:", "URN%3Aurn-7%3A")
	for right, miswriter := range map[string]*strings.Replacer{
		list(entry(ann, gi("participant-type", "chief")+gi("user-priority", "3"))): unprefixed,
		gi("on-network-disabled", ""):                                    unprefixed,
		gi("preferred-voice-encodings", `<gi:encoding name="AMR"/>`):     unprefixed,
		supported("mcptt", gi("mcptt-speech", "")):                       unprefixed,
		list(entry(ann, `<gi:mcdata-mcdata-id uri="`+bob+`"/>`)):         escaped,
		identityRule(`<cp:one id="` + ann + `"/>`):                       escaped,
		identityRule(`<cp:many><cp:except id="` + ann + `"/></cp:many>`): escaped,
		supported("mcvideo", ""):                                         escaped,
	} {
		written := document(miswriter.Replace(right))
		group, refusedWhenStrict := warned(t, written)
		got, want := meaning(groupdoc.Schema.Root(parse(t, written))), meaning(groupdoc.Schema.Root(parse(t, document(right))))
		if got != want || summary(group) != summary(read(t, document(right))) || !refusedWhenStrict {
			t.Errorf("%s means\n%s\nwant\n%s\nrefused when strict: %t", written, got, want, refusedWhenStrict)
		}
	}
}

func TestUnprefixedSettingNeverMakesAValidGroupInvalid(t *testing.T) {
	const one, two = "<user-priority>1</user-priority>", "<user-priority>2</user-priority>"
	for content, want := range map[string]string{
		"<user-priority>high</user-priority>":   "",
		one + gi("user-priority", "2"):          "2",
		gi("user-priority", "2") + one:          "2",
		one + two:                               "1",
		`<mcdata-mcdata-id uri="` + bob + `"/>`: "",
	} {
		group, _ := warned(t, document(list(entry(ann, content))))
		var got string
		for priority := range group.Members[0].Element().All(groupdoc.InfoNamespace.Name("user-priority")) {
			got += priority.Value()
		}
		if got != want || len(group.Members[0].IDs) != 1 {
			t.Errorf("%s: the priority is %q, want %q; the IDs are %q", content, got, want, group.Members[0].IDs)
		}
	}
}

func TestUnknownEnablerIsWarnedOfAndItsMediaTellTheService(t *testing.T) {
	for media, want := range map[string]rules.Services{
		gi("mcptt-speech", ""): rules.MCPTT, gi("mcvideo-video-media", ""): rules.MCVideo, "<oxe:audio/>": 0,
	} {
		group, refusedWhenStrict := warned(t, document(supported("of-a-vendor", media)))
		if group.Policy.Services != want || !refusedWhenStrict {
			t.Errorf("%s: the services are %d, want %d; refused when strict: %t", media, group.Policy.Services, want, refusedWhenStrict)
		}
	}
	if group := read(t, document(supported("mcvideo", gi("mcptt-speech", "")))); group.Policy.Services != rules.MCVideo {
		t.Errorf("media outweigh a known enabler: %d", group.Policy.Services)
	}
	warned(t, document(`<cp:ruleset><cp:rule id="r"><cp:conditions><oxe:service-list><oxe:service enabler="`+
		rules.EnablerPrefix+`mcpt"/></oxe:service-list></cp:conditions></cp:rule></cp:ruleset>`))
}

// RFC 4745 §7.2.
func TestExceptWithIDAndDomainIsRefusedOnlyWhenStrict(t *testing.T) {
	text := document(identityRule(`<cp:many><cp:except id="` + ann + `" domain="example.org"/></cp:many>`))
	warned(t, text)
	if _, report := check(t, text, true); !report.Has(schema.Constraint) {
		t.Errorf("when strict: %v", report.Problems)
	}
}

func TestNoNameIsSuggestedUnlessItIsNear(t *testing.T) {
	for _, name := range []string{"mcptt-fax", "on-network-ciphering", "unit", "x"} {
		_, report := check(t, document(gi(name, "1")), false)
		if len(report.Problems) != 1 || strings.Contains(report.Problems[0].Message, "did you mean") {
			t.Errorf("%s: %v", name, report.Problems)
		}
	}
}

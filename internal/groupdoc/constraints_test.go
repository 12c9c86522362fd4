package groupdoc_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

// TS 24.481 §7.2.7.
func TestConstraintFailureStartsWithItsPhraseAndPointsAtItsElement(t *testing.T) {
	const video = `<gi:mcvideo-mcvideo-id uri="sip:ann@example.org"/>`
	for _, tc := range []struct{ text, phrase, at string }{
		{document(`</list-service><list-service uri="sip:b@c">`), "No more than one list-service element allowed", `<list-service uri="sip:b@c"`},
		{document(list(entry(ann, "") + entry("SIP:%61nn@Example.org", ""))), "Duplicate entry", `<entry uri="SIP`},
		{document(list(entry("tel:+1555", "") + `<rl:entry uri="tel:+1-555"/>`)), "Duplicate entry", "<rl:entry"},
		{document(list(entry(ann, "") + entry(bob, video))), "Duplicate entry", video},
		{document(list(entry(bob, video) + entry(ann, ""))), "Duplicate entry", `<entry uri="sip:ann`},
		{document(list(entry("mailto:ann@example.org", ""))), "URI syntax error", "<entry"},
		{document(list(entry("", ""))), "URI syntax error", "<entry"},
		{document(list(entry(ann, `<gi:mcdata-mcdata-id uri="ann"/>`))), "URI syntax error", "<gi:mcdata"},
		{strings.Replace(document(""), "sip:fire@example.org", "fire", 1), "URI syntax error", "<list-service"},
		{
			document(`<cp:ruleset><cp:rule id="r"><cp:conditions><is-list-member/><ocp:other-identity/></cp:conditions></cp:rule></cp:ruleset>`),
			"Complex rules are not allowed", "<ocp:other",
		},
		{document(gi("on-network-invite-members", "1")), "on-network-invite-members is true", "<gi:on-network-invite"},
		{document(gi("owner", "a") + gi("owner", "b")), "owner is given twice", "<gi:owner>b"},
		{document(ruleset("") + "<cp:ruleset/>"), "ruleset is given twice", "<cp:ruleset/>"},
		{
			document(ruleset("<join-handling>false</join-handling><cp:join-handling>true</cp:join-handling>")),
			"join-handling is given twice", "<cp:join",
		},
		{document(`<x:a><x:b oxe:must-understand="true"/></x:a>`), "the unknown element x:b", "<x:b"},
		{document(list(entry(ann, `<gi:later oxe:must-understand="1"/>`))), "the unknown element gi:later", "<gi:later"},
		{document(gi("on-network-temporary", constituents())), "on-network-temporary needs", "<gi:on-network-temporary"},
		{document(gi("on-network-temporary", constituents("sip:a@b", "sip:a@B"))), "Duplicate entry", "<gi:on-network-temporary"},
	} {
		p := refused(t, tc.text, schema.Constraint)
		if !strings.HasPrefix(p.Message, tc.phrase) || !strings.HasPrefix(tc.text[p.Offset:], tc.at) {
			t.Errorf("got %q at %.40s, want %q at %s", p.Message, tc.text[p.Offset:], tc.phrase, tc.at)
		}
	}
}

func TestNearMissBreaksNoConstraint(t *testing.T) {
	for _, content := range []string{
		list(entry(ann, "") + entry("sip:Ann@example.org", "") + entry("sips:ann@example.org", "")),
		gi("on-network-invite-members", "true") + gi("on-network-maximum-duration", "PT1H"),
		gi("on-network-invite-members", "false"),
		`<gi:owner oxe:must-understand="true">Fire</gi:owner>`,
	} {
		if _, report := check(t, document(content), true); len(report.Problems) > 0 {
			t.Errorf("%s: %v", content, report.Problems)
		}
	}
}

func TestListOfATemporaryGroupIsAWarningEvenWhenStrict(t *testing.T) {
	_, report := check(t, document(list(entry(ann, ""))+ruleset("")+gi("on-network-temporary", parts)), true)
	if len(report.Problems) != 1 || !report.Problems[0].IsWarning() || !strings.Contains(report.Problems[0].Message, "is ignored") {
		t.Errorf("got %v", report.Problems)
	}
}

package lint_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// spelled writes one group, with a random choice of its spellings, comments and line ends.
func spelled(r *rand.Rand, members int) string {
	pick := func(forms ...string) string { return forms[r.IntN(len(forms))] }
	gap := func() string { return pick("", "\n  ", "\r\n", " <!-- c -->\n", "\n<!-- a\nb -->", "<?p <!-- ?>") }
	element := func(tag, attributes, content string) string {
		return gap() + "<" + tag + attributes + ">" + content + "</" + tag + pick(">", " >") + gap()
	}
	either := func(a, b string) string { return pick(a+b, b+a) }
	const info = ` xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0"`
	var list strings.Builder
	for i := range members {
		list.WriteString(element(pick("entry", "rl:entry"), fmt.Sprintf(" uri='sip:%d@example.org'", i), either(
			element(pick("rl:display-name", "display-name"), "", "A &amp; B"),
			element(pick("rl:mcdata-mcdata-id", "g:mcdata-mcdata-id"), fmt.Sprintf(" uri='sip:d%d@example.org'", i)+info, ""))))
	}
	ruleset := element("cp:ruleset", "", element("cp:rule", pick(" id", " cp:id")+"='r'", element("cp:actions", "",
		element(pick("join-handling", "cp:join-handling"), "", "true")+element("cp:allow-MCPTT-emergency-call", "", "true"))))
	settings := element("g:on-network-hang-timer", info, pick("PT18S", "18", " 18 ", "1<!-- 18 -->8", "<![CDATA[18]]>", "&#49;8")) +
		element("g:off-network-ProSe-media-PPPP", info, pick("8", "08")) + element("x:kept", " a='1'", "") +
		element("g:on-network-disabled", info, pick("", "\n", " <!-- off --> ")) +
		element("oxe:supported-services", "", element("oxe:service", pick(" enabler", " oxe:enabler")+"='urn:urn-7:3gpp-service.ims.icsi.mcvideo'",
			element("oxe:group-media", "", "<oxe:mcvideo-video-media/>")))
	return root + element("list-service", " uri='sip:g@example.org'", element("list", "", list.String())+either(ruleset, settings)) + "</group>"
}

func meaning(n schema.Node) string {
	var children []string
	for child := range n.Children() {
		children = append(children, meaning(child))
	}
	slices.Sort(children)
	return fmt.Sprint(n.Name(), []string{n.Attr("id"), n.Attr("enabler"), n.Attr("uri"), n.Value()}, children)
}

func parse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestFixedGroupIsStrictlyValidMeansTheSameAndStaysFixed(t *testing.T) {
	for seed := range uint64(300) {
		members := int(seed % 4)
		if seed == 0 {
			members = 1200 // more spellings than a server's report holds
		}
		before := spelled(rand.New(rand.NewPCG(seed, 0)), members)
		fixed, _, err := lint.Fix([]byte(before))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		doc, report := parse(t, string(fixed)), &schema.Report{Strict: true}
		groupdoc.Schema.Validate(doc, report)
		if len(report.Problems) > 0 {
			t.Fatalf("seed %d: %v", seed, report.Problems[0])
		}
		if meaning(groupdoc.Schema.Root(doc)) != meaning(groupdoc.Schema.Root(parse(t, before))) {
			t.Fatalf("seed %d: the meaning changed", seed)
		}
		if strings.Count(string(fixed), "<!--") != strings.Count(before, "<!--") {
			t.Fatalf("seed %d: a comment was lost", seed)
		}
		if again, done, err := lint.Fix(fixed); err != nil || len(done) > 0 || string(again) != string(fixed) {
			t.Fatalf("seed %d: the second time did %v, %v", seed, done, err)
		}
	}
}

func TestMovedElementTakesItsComments(t *testing.T) {
	const other, name = "\n  <x:a/> <!-- of a -->", "\n  <!-- above -->\n  <rl:display-name>A</rl:display-name> <!-- beside -->"
	entry := func(content string) string { return group("<entry uri='sip:a@example.org'>"+content+"\n</entry>", "") }
	if fixed, _, err := lint.Fix([]byte(entry(other + name))); err != nil || string(fixed) != entry(name+other) {
		t.Errorf("got %s, %v", fixed, err)
	}
}

package groupdoc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// meaning writes out the known elements below n as the table reads them, in no particular order.
func meaning(n schema.Node) string {
	var children []string
	for child := range n.Children() {
		if child.Known() {
			children = append(children, meaning(child))
		}
	}
	slices.Sort(children)
	return fmt.Sprint(n.Name(), []string{n.Attr("id"), n.Attr("enabler"), n.Attr("name"), n.Attr("uri"), n.Value()}, children)
}

func TestSpellingIsReadWithItsMeaningWarnedOfAndRefusedWhenStrict(t *testing.T) {
	const name = "<rl:display-name>Ann</rl:display-name>"
	join, priority := ruleset("<join-handling>true</join-handling>"), gi("user-priority", "1")
	respelled := func(right, old, spelled string) [2]string {
		return [2]string{strings.ReplaceAll(right, old, spelled), right}
	}
	for title, pair := range map[string][2]string{
		"OMA action under cp":     respelled(join, "join-handling", "cp:join-handling"),
		"3GPP action under cp":    respelled(ruleset(gi("allow-MCPTT-emergency-call", "true")), "gi:", "cp:"),
		"cp:id":                   respelled(join, " id=", " cp:id="),
		"oxe:enabler":             respelled(supported("mcvideo", ""), " enabler=", " oxe:enabler="),
		"mcpttgi:name":            respelled(gi("preferred-voice-encodings", `<gi:encoding name="AMR-WB"/>`), " name=", " gi:name="),
		"rl:mcvideo-mcvideo-id":   respelled(list(entry(ann, `<gi:mcvideo-mcvideo-id uri="sip:v@example.org"/>`)), "gi:", "rl:"),
		"rl:mcdata-mcdata-id":     respelled(list(entry(ann, `<gi:mcdata-mcdata-id uri="sip:d@example.org"/>`)), "gi:", "rl:"),
		"oxe:mcvideo-video-media": respelled(supported("mcvideo", "<gi:mcvideo-video-media/>"), "gi:", "oxe:"),
		"rl:entry":                respelled(list(entry(ann, priority)), "entry", "rl:entry"),
		"plain display-name":      respelled(list(entry(ann, name)), "rl:", ""),
		"seconds":                 respelled(gi("on-network-hang-timer", "PT1800S"), "PT1800S", "1800"),
		"odd PPPP":                respelled(gi("off-network-ProSe-media-PPPP", "08"), "08", "8"),
		"odd PQI":                 respelled(gi("off-network-ProSe-media-PQI", "015a"), "015a", "15a"),
		"late ruleset":            {gi("owner", "Fire") + join, join + gi("owner", "Fire")},
		"ruleset after foreign":   {"<x:a/>" + join, join + "<x:a/>"},
		"late display-name":       {list(entry(ann, priority+name)), list(entry(ann, name+priority))},
		"unknown 3GPP element":    {gi("of-a-later-release", "1"), ""},
		"white space in empty":    {gi("on-network-disabled", "\n"), gi("on-network-disabled", "")},
	} {
		t.Run(title, func(t *testing.T) {
			spelled, right := document(pair[0]), document(pair[1])
			group, report := check(t, spelled, false)
			if len(report.Problems) != 1 || report.Problems[0].Kind != schema.NonStandard {
				t.Fatalf("got %v, want one warning", report.Problems)
			}
			got, want := meaning(groupdoc.Schema.Root(parse(t, spelled))), meaning(groupdoc.Schema.Root(parse(t, right)))
			if got != want {
				t.Errorf("it means\n%s\nwant\n%s", got, want)
			}
			if got, want := summary(group), summary(read(t, right)); got != want {
				t.Errorf("the group is %s, want %s", got, want)
			}
			if _, report := check(t, spelled, true); !report.Has(schema.Invalid) {
				t.Error("it is accepted when strict")
			}
		})
	}
}

func summary(g *groupdoc.Group) string {
	text := fmt.Sprint(g.Policy)
	for _, m := range g.Members {
		text += fmt.Sprint(m.IDs)
	}
	return text
}

func TestMisspelledElementIsIgnoredAndOfferedTheNearestName(t *testing.T) {
	for content, hint := range map[string]string{
		ruleset(gi("allow-MCPTT-emergency-cal", "true")):                         "did you mean allow-MCPTT-emergency-call?",
		ruleset(gi("join-handling", "true")):                                     "join-handling of the namespace urn:oma:xml:poc:list-service",
		ruleset("<allow-MCPTT-emergency-call>true</allow-MCPTT-emergency-call>"): "of the namespace urn:3gpp:ns:mcpttGroupInfo:1.0",
		list(entry(ann, gi("user-prority", "1"))):                                "did you mean user-priority?",
		supported("mcptt", gi("mcptt-speach", "")):                               "did you mean mcptt-speech?",
		gi("anyExt", gi("preconfigured-group-use-only", "true")):                 "it belongs in list-service",
	} {
		group, report := check(t, document(content), false)
		if len(report.Problems) != 1 || !report.Problems[0].IsWarning() || !strings.Contains(report.Problems[0].Message, hint) {
			t.Errorf("%s: %v, want a warning with %q", content, report.Problems, hint)
		} else if len(group.Policy.Rules) > 0 && len(group.Policy.Rules[0].Grants) > 0 || group.Policy.PreconfiguredOnly {
			t.Errorf("%s was not ignored", content)
		}
	}
}

func TestRightNameStandsForTheSpelledOneInASelector(t *testing.T) {
	members := groupdoc.Schema.Root(parse(t, document(list("")))).Child(0).Child(0)
	got := members.ChildName(xmldoc.Name{Space: groupdoc.Prefixes["rl"], Local: "entry"})
	if want := groupdoc.Namespace.Name("entry"); got != want {
		t.Errorf("rl:entry in list stands for %v, want %v", got, want)
	}
}

package groupdoc_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// FuzzGroup varies what stands in list-service. Strictness must only add refusals, and Revise must agree
// with the plain way. An accepted group must have distinct members, each of whom sees their own entry
// alone, and must mean the same once its non-standard forms are fixed.
func FuzzGroup(f *testing.F) {
	crew := list(entry(ann, "<rl:display-name>Ann</rl:display-name>"+gi("user-priority", "7")) + "<!-- c -->" + entry(bob, `<gi:mcdata-mcdata-id uri="sip:b@x"/>`))
	for _, content := range []string{
		crew,
		`<display-name xml:lang="en">Fire</display-name>` + list(entry("tel:+1-5", "")+`<external anchor="http://x/a"/>`) + `<x:y x:z="1"><x:w/></x:y>`,
		crew + ruleset("<join-handling>true</join-handling>"+gi("allow-MCPTT-emergency-call", "1")) + supported("mcptt", "<gi:mcptt-speech/>"),
		`<cp:ruleset><cp:rule id="a"><cp:conditions><is-list-member/><cp:identity><cp:one id="sip:a@x"/><cp:many domain="x"><cp:except id="sip:b@x"/></cp:many></cp:identity>` +
			`<cp:validity><cp:from>2020-01-01T00:00:00Z</cp:from><cp:until>2030-01-01T00:00:00+01:00</cp:until></cp:validity><ocp:other-identity/></cp:conditions></cp:rule></cp:ruleset>`,
		gi("on-network-invite-members", "true") + gi("on-network-maximum-duration", "PT1H") + gi("on-network-disabled", "") + gi("protect-media", "false"),
		gi("on-network-temporary", constituents("sip:a@x", "sip:b@x")),
		crew + regrouped(constituents("sip:fire@example.org")),
		gi("protect-media", "True") + list(`<rl:entry uri="sip:a@x"><display-name>A</display-name></rl:entry>`) + "<!-- late -->\n<display-name>F</display-name>",
	} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		text := document(content)
		doc, err := xmldoc.Parse(text, xmldoc.Limits{Depth: 64, Attributes: 256})
		if err != nil {
			return
		}
		g, report := check(t, text, false)
		_, refused := report.Failure()
		_, strict := check(t, text, true)
		if _, refusedIfStrict := strict.Failure(); refusedIfStrict != (refused || report.Has(schema.NonStandard)) {
			t.Fatalf("the problems are %v, but if strict %v", report.Problems, strict.Problems)
		}
		for _, p := range report.Problems {
			if p.Offset < 0 || p.Offset >= len(text) || p.Message == "" {
				t.Fatalf("%+v does not say what and where", p)
			}
		}
		if revised, ok := read(t, document(crew)).Revise(doc); ok && (len(report.Problems) > 0 || describe(revised) != describe(g)) {
			t.Fatalf("Revise reads %s, but the plain way differs, with the problems %v", describe(revised), report.Problems)
		}
		if !refused {
			checkMembers(t, g)
			checkFixes(t, text, g)
		}
	})
}

func checkMembers(t *testing.T, g *groupdoc.Group) {
	t.Helper()
	for _, m := range g.Members {
		view, err := g.OwnView(m.IDs)
		if err != nil || uri.Check(m.IDs[0]) != nil {
			t.Fatalf("%q is no ID, or has no view: %v", m.IDs, err)
		}
		own, report := check(t, view.String(), false)
		if _, refused := report.Failure(); refused || len(own.Members) != 1 || !slices.Equal(own.Members[0].IDs, m.IDs) {
			t.Fatalf("%q sees %s, with the problems %v", m.IDs, view, report.Problems)
		}
	}
}

func checkFixes(t *testing.T, text string, g *groupdoc.Group) {
	t.Helper()
	fixed, _, err := lint.Fix([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	after, report := check(t, string(fixed), false)
	if _, refused := report.Failure(); refused || gist(after) != gist(g) {
		t.Fatalf("fixed as %s, it means something else, or has the problems %v", fixed, report.Problems)
	}
	for _, finding := range lint.Check(fixed, time.Time{}) {
		if finding.Fixable {
			t.Fatalf("fixed as %s, there is more to fix: %s", fixed, finding.Message)
		}
	}
}

// gist leaves out where in the document things stand.
func gist(g *groupdoc.Group) string {
	text := fmt.Sprint(g.Key, g.Name, g.Temporary, g.Constituents, g.RegroupedInto, len(g.Lists()), len(g.Policy.Rules), g.Policy.Services, g.Policy.Disabled)
	for _, m := range g.Members {
		text += fmt.Sprint(m.IDs)
	}
	return text
}

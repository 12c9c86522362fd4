package configdoc_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/schema/schematest"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The test documents hold every element of the schema of the same name. These are Release 13's.
const (
	initial = "ue-init-config"
	ue      = "ue-config"
	profile = "mcptt-user-profile"
	service = "Servconf"
)

// The test documents of Release 19 also hold every element that their schema declares for anyExt.
const (
	initial19    = "r19/ue-init-config"
	ue19         = "r19/mcptt-ue-config"
	profile19    = "r19/mcptt-user-profile"
	service19    = "r19/mcptt-service-config"
	videoUE      = "r19/mcvideo-ue-config"
	videoProfile = "r19/mcvideo-user-profile"
	videoService = "r19/mcvideo-service-config"
	dataProfile  = "r19/mcdata-user-profile"
	dataService  = "r19/mcdata-service-config"
)

var (
	release13 = []string{initial, ue, profile, service}
	release19 = []string{initial19, ue19, profile19, service19, videoUE, videoProfile, videoService, dataProfile, dataService}
	// successor gives each schema of Release 13 the schema that replaced it.
	successor = map[string]string{initial: initial19, ue: ue19, profile: profile19, service: service19}
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func parse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// edited returns a test document with texts replaced, given as old and new in turn.
func edited(t *testing.T, name string, pairs ...string) *xmldoc.Document {
	t.Helper()
	return parse(t, strings.NewReplacer(pairs...).Replace(read(t, "testdata/"+name+".xml")))
}

func kindOf(t *testing.T, doc *xmldoc.Document) *configdoc.Kind {
	t.Helper()
	k, ok := configdoc.KindOf(doc)
	if !ok {
		t.Fatalf("%s is of no kind", doc.Root().Tag())
	}
	return k
}

func problems(t *testing.T, doc *xmldoc.Document, strict bool) []schema.Problem {
	t.Helper()
	k, report := kindOf(t, doc), &schema.Report{Strict: strict}
	k.Schema.Validate(doc, report)
	k.Check(doc, report)
	return report.Problems
}

func elementsOf(e xmldoc.Element) []xmldoc.Element {
	all := []xmldoc.Element{e}
	for child := range e.Children() {
		all = append(all, elementsOf(child)...)
	}
	return all
}

var (
	values = []string{
		"", " ", "0", "1", "-1", "3", "255", "256", "257", "65535", "65536", "1234567", "123456789", "1.5", "007",
		"true", "TRUE", "PT5S", "P1Y", "-PT1S", "PT", "0A", "two words", "sip:x@example.org", "%zz", ":", "a#b#c", "http://h:x/", "DedicatedGroup",
	}
	snippets = []string{
		"text", "<unknown/>", "<anyExt/>", "<anyExt><unknown>1</unknown></anyExt>", `<x:y xmlns:x="urn:x"/>`, `<y xmlns=""/>`,
		"<anyExt><allow-regroup>yes</allow-regroup></anyExt>", `<x:y xmlns:x="urn:x"><allow-regroup>yes</allow-regroup></x:y>`,
	}
	attributes = []xmldoc.Name{{Local: "index"}, {Local: "other"}, {Local: "entry-info"}, {Space: "urn:x", Local: "a"}}
)

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// mutations are splices of each sort for one element.
func mutations(random *rand.Rand, e xmldoc.Element, all []xmldoc.Element) []xmldoc.Splice {
	splices := []xmldoc.Splice{
		e.Append(pick(random, snippets)),
		e.SetContent(pick(random, values)),
		e.SetAttribute(pick(random, attributes), `"`+pick(random, values)+`"`),
	}
	for a := range e.Attributes() {
		splices = append(splices, e.RemoveAttribute(a), e.SetAttribute(a.Name, `"`+pick(random, values)+`"`))
	}
	if e != all[0] {
		splices = append(splices, e.Replace(""), e.InsertAfter(e.String()), e.SetContent(""),
			e.InsertAfter(pick(random, snippets)), e.InsertBefore(pick(random, snippets)), e.InsertBefore(pick(random, all[1:]).Standalone()))
	}
	if e.Len() == 0 {
		splices = append(splices, e.SetContent("256"), e.SetContent(pick(random, values)), e.SetContent(pick(random, values)))
	}
	return splices
}

// mutant is a test document after one edit.
type mutant struct {
	text string
	// edit shows the edit in its context, for a failure's message.
	edit string
}

// mutantsOf returns a test document, without its indentation, and seeded mutations of each of its elements.
func mutantsOf(t *testing.T, name string) []mutant {
	t.Helper()
	random := rand.New(rand.NewPCG(24, 484))
	doc := compact(t, name)
	text, all := doc.String(), elementsOf(doc.Root())
	mutants := []mutant{{text, "no edit"}}
	for _, e := range all {
		for _, s := range mutations(random, e, all) {
			edit := fmt.Sprintf("at %s, after %q, %.120q becomes %.120q", e.Tag(), text[max(0, s.Start-60):s.Start], text[s.Start:s.End], s.Text)
			mutants = append(mutants, mutant{text[:s.Start] + s.Text + text[s.End:], edit})
		}
	}
	return mutants
}

func compact(t *testing.T, name string) *xmldoc.Document {
	t.Helper()
	return parse(t, regexp.MustCompile(`\n *`).ReplaceAllString(read(t, "testdata/"+name+".xml"), ""))
}

// xmllintAccepts says which mutants are valid under a schema, once the omitted text is cut from each.
func xmllintAccepts(t *testing.T, name string, mutants []mutant, omitted string) []bool {
	t.Helper()
	texts := make([]string, len(mutants))
	for i, m := range mutants {
		texts[i] = strings.Replace(m.text, omitted, "", 1)
	}
	return schematest.Verdicts(t, testenv.Shared(t, "spec/xsd/"+name+".xsd"), texts)
}

// invalidities returns the problems for which the table finds that a document breaks the schema.
func invalidities(t *testing.T, doc *xmldoc.Document, strict bool) []schema.Problem {
	t.Helper()
	return slices.DeleteFunc(problems(t, doc, strict), func(p schema.Problem) bool { return p.Kind != schema.Invalid })
}

// checkAcceptedByDefault fails the test if a mutant that some release's schema allows is invalid without --strict.
func checkAcceptedByDefault(t *testing.T, m mutant) {
	t.Helper()
	if got := invalidities(t, parse(t, m.text), false); len(got) > 0 {
		t.Errorf("%s\nvalid for xmllint, but refused by default: %v", m.edit, got)
	}
}

func TestStrictAgreesWithXmllintOnRelease19AndDefaultRefusesNothingValid(t *testing.T) {
	for _, name := range release19 {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mutants := mutantsOf(t, name)
			valid := xmllintAccepts(t, name, mutants, "")
			validBefore := make([]bool, len(mutants))
			for older, newer := range successor {
				if newer == name {
					validBefore = xmllintAccepts(t, older, mutants, release19Only[name])
				}
			}
			for i, m := range mutants {
				if got := invalidities(t, parse(t, m.text), true); valid[i] != (len(got) == 0) {
					t.Errorf("%s\nvalid for xmllint: %t; the table finds %v", m.edit, valid[i], got)
				}
				if valid[i] || validBefore[i] {
					checkAcceptedByDefault(t, m)
				}
			}
		})
	}
}

// The table is that of both releases, so it may differ from Release 13's schema only by following Release 19's.
func TestStrictAgreesWithXmllintOnRelease13AndDefaultRefusesNothingValid(t *testing.T) {
	for _, name := range release13 {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mutants := mutantsOf(t, name)
			valid := xmllintAccepts(t, name, mutants, "")
			// With the older GroupServerInfo left in, Release 19's schema would refuse every profile, and so excuse any refusal.
			validLater := xmllintAccepts(t, successor[name], mutants, olderGroupServerInfo)
			for i, m := range mutants {
				got := invalidities(t, parse(t, m.text), true)
				if accepted := len(got) == 0; accepted != valid[i] && accepted != validLater[i] {
					t.Errorf("%s\nvalid for xmllint under both releases: %t; the table finds %v", m.edit, valid[i], got)
				}
				if valid[i] || validLater[i] {
					checkAcceptedByDefault(t, m)
				}
			}
		})
	}
}

func TestDocumentWithEveryElementDrawsNoProblem(t *testing.T) {
	for _, name := range slices.Concat(release13, release19) {
		if got := problems(t, edited(t, name), true); len(got) > 0 {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestEachProblemHasItsKind(t *testing.T) {
	for _, c := range []struct {
		name, old, new string
		kind           schema.Kind
		says           string
	}{
		{initial, "<TFG4>5", "<TFG4>61", schema.Constraint, "from 0 to 60"},
		{initial, "<TFB1>5", "<TFB1>601", schema.Constraint, "from 0 to 600"},
		{initial, "<TFP2>5", "<TFP2>5000", schema.Invalid, "from 0 to 255"},
		{initial, "<Low-SNR>10", "<Low-SNR>21", schema.Constraint, "above High-SNR"},
		{initial, "VPLMN", "VPLM", schema.NonStandard, "spelled VPLMN"},
		{ue, "hierarchy>7", "hierarchy>8", schema.Constraint, "from 0 to 7"},
		{profile, "<Priority>10", "<Priority>256", schema.Constraint, "from 0 to 255"},
		{profile, "<allow-regroup>true", "<allow-regroup>yes", schema.Invalid, "true or false"},
		{profile, "allow-regroup", "allow-regrup", schema.Advice, "did you mean allow-regroup?"},
		{profile, "<Status>", "<Status>false</Status><Status>", schema.Constraint, "twice"},
		{profile, "<cp:conditions/>", `<cp:conditions><cp:sphere value="w"/></cp:conditions>`, schema.Advice, "ignored"},
		{profile, "sip:kms@example.org", "sip:kms@[::1]", schema.NonStandard, "a URI"},
		{service, "<group-time-limit>PT18H12M15S", "<group-time-limit>PT18H12M16S", schema.Constraint, "PT65535S"},
		{service, "<hang-time>PT1M", "<hang-time>P1M", schema.Constraint, "PT65535S"},
		{service, "media>1", "media>0", schema.Constraint, "from 1 to 8"},
		{service, "PT50S", "PT61S", schema.Advice, "longer than"},
	} {
		got := problems(t, edited(t, c.name, c.old, c.new), false)
		if len(got) == 0 || slices.ContainsFunc(got, func(p schema.Problem) bool { return p.Kind != c.kind || !strings.Contains(p.Message, c.says) }) {
			t.Errorf("%s: got %v; want %q of kind %d", c.new, got, c.says, c.kind)
		}
	}
}

func TestMCOPSamplesAreAcceptedByDefault(t *testing.T) {
	refuses := func(p schema.Problem) bool { return !p.IsWarning() }
	for name, warnings := range map[string]int{"mcop-ue-init-config.xml": 5, "mcop-user-profile.xml": 1} {
		doc := parse(t, read(t, testenv.Shared(t, "samples/"+name)))
		if got := problems(t, doc, false); len(got) != warnings || slices.ContainsFunc(got, refuses) {
			t.Errorf("%s: %v", name, got)
		}
		// The profile is schema-valid: its warning is for a group ID with no scheme.
		if got := problems(t, doc, true); slices.ContainsFunc(got, refuses) != (kindOf(t, doc) == configdoc.InitialUE) {
			t.Errorf("%s, strictly: %v", name, got)
		}
	}
}

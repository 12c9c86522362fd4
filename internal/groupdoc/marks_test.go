package groupdoc_test

import (
	"slices"
	"strings"
	"testing"
)

func temporaryDocument(settings string) string {
	return strings.Replace(document(ruleset("")+gi("on-network-temporary", parts)+settings), "sip:fire@", "sip:t@", 1)
}

func TestTemporaryGroupNamesItsConstituentsByKey(t *testing.T) {
	group := read(t, document(ruleset("")+gi("on-network-temporary", constituents(" sip:a@EXAMPLE.org\n", "sip:b@example.org"))))
	if !group.Temporary || !slices.Equal(group.Constituents, []string{"sip:a@example.org", "sip:b@example.org"}) {
		t.Errorf("read as %+v", group)
	}
}

// TS 24.481 §6.3.14 and §6.3.15.
func TestRegroupAddsAValidMarkAndReleaseGivesBackEveryByte(t *testing.T) {
	priority, media := gi("on-network-group-priority", "7"), gi("protect-media", "false")
	multicast := gi("require-multicast-floor-control-signalling", "")
	into := read(t, temporaryDocument(multicast+media+gi("owner", "Fire")+priority))
	want := read(t, document(regrouped(parts+priority+media+multicast))).Marks()

	const bare = `<group xmlns="urn:oma:xml:poc:list-service"%s><list-service uri="sip:a@example.org"> </list-service></group>`
	for _, text := range []string{
		document(list(entry(ann, "")) + ruleset("") + "<x:a/>\n"),
		strings.Replace(bare, "%s", "", 1),
		strings.Replace(bare, "%s", ` xmlns:mcpttgi="urn:taken"`, 1),
	} {
		doc, err := read(t, text).Regrouped(into, ann)
		if err != nil {
			t.Fatal(err)
		}
		marked := read(t, doc.String())
		if marked.Marks() != want || marked.RegroupedInto != "sip:t@example.org" || !marked.Policy.Regrouped {
			t.Errorf("marked as %s", doc)
		}
		if released, err := marked.Released(); err != nil || released.String() != text {
			t.Errorf("released as %v, %v\nwant %s", released, err, text)
		}
	}
}

func TestMarksDifferJustWhenTheirMeaningDoes(t *testing.T) {
	mark := regrouped(parts)
	marks := func(content string) string { return read(t, document(ruleset("")+content)).Marks() }
	relaid := strings.NewReplacer("<gi:on-network-regrouped", `<g:on-network-regrouped xmlns:g="urn:3gpp:ns:mcpttGroupInfo:1.0"`,
		"<gi:", "\n<!-- c --><g:", "</gi:", " </g:", `"`, "'").Replace(mark)
	if marks(gi("owner", "Fire")+relaid) != marks(mark) || marks(gi("owner", "Fire")) != "" {
		t.Error("prefixes, layout or other settings count")
	}
	for _, changed := range []string{
		"", gi("on-network-temporary", parts), regrouped(constituents("sip:a@example.org")), regrouped(parts + gi("protect-media", "false")),
		strings.Replace(mark, "sip:t@", "sip:u@", 1), strings.Replace(mark, ann, bob, 1), strings.Replace(mark, "sip:b@", "sip:c@", 1),
	} {
		if marks(changed) == marks(mark) {
			t.Errorf("%q counts as no change", changed)
		}
	}
}

package groupdoc_test

import (
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/groupdoc"
)

const (
	beforeList = "\n  <display-name>Fire</display-name><!-- kept -->\n  "
	afterList  = `<cp:ruleset><cp:rule id="r"><cp:conditions><cp:identity><cp:one id="sip:chief@example.org"/></cp:identity></cp:conditions></cp:rule></cp:ruleset>`
)

func TestOwnViewIsTheSameWhateverElseTheListHolds(t *testing.T) {
	own := func(comment string) string {
		return entry(ann, comment+gi("user-priority", "1"+comment+"2")+`<gi:mcvideo-mcvideo-id uri="sip:ann@video.example"/>`)
	}
	want := document(beforeList + list(own("")) + afterList)
	rapid.Check(t, func(r *rapid.T) {
		gap := rapid.SampledFrom([]string{"", "\n    ", "<!-- bob is on leave -->", "<?note bob?>"})
		others := rapid.IntRange(0, 4).Draw(r, "others")
		at := rapid.IntRange(0, others).Draw(r, "position")
		var content string
		for i := range others + 1 {
			content += gap.Draw(r, "gap")
			if i == at {
				content += own(rapid.SampledFrom([]string{"", "<!-- replaces bob -->"}).Draw(r, "comment"))
			} else {
				content += entry("sip:"+strconv.Itoa(i)+"@example.org", "")
			}
		}
		content += rapid.SampledFrom([]string{"", `<external anchor="crew"/>`, "<x:roster>bob</x:roster>"}).Draw(r, "tail") + gap.Draw(r, "gap")
		id := rapid.SampledFrom([]string{ann, "sip:ann@video.example"}).Draw(r, "ID")

		view, err := read(t, document(beforeList+list(content)+afterList)).OwnView([]string{id})
		if err != nil || view.String() != want {
			r.Fatalf("got %v, %v\nwant %s", view, err, want)
		}
	})
}

func TestMemberThroughAnExternalListSeesAnEmptyList(t *testing.T) {
	view, err := read(t, document(list(entry(bob, "")+`<external anchor="crew"/>`))).OwnView([]string{ann})
	if err != nil || view.String() != document(list("")) {
		t.Errorf("got %v, %v", view, err)
	}
}

func TestWithoutListDropsTheListAndNoOtherByte(t *testing.T) {
	for _, members := range []string{list(entry(ann, "") + "<!-- bob -->"), "<list/>", ""} {
		view, err := groupdoc.WithoutList(parse(t, document(beforeList+members+afterList)))
		if err != nil || view.String() != document(beforeList+afterList) {
			t.Errorf("%s: got %v, %v", members, view, err)
		}
	}
}

func TestOwnViewOfAGroupWithNoListIsTheDocument(t *testing.T) {
	view, err := read(t, document(afterList)).OwnView([]string{ann})
	if err != nil || view.String() != document(afterList) {
		t.Errorf("got %v, %v", view, err)
	}
}

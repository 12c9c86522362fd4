package lint_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/files/lint"
)

var now = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

const (
	root = `<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists" ` +
		`xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy" ` +
		`xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:x="urn:example">`
	ann  = `<entry uri="sip:ann@example.org"/>`
	crew = `<external anchor="http://h/xcap-root/resource-lists/users/sip:o@example.org/index/~~/resource-lists/list[@name='c']"/>`
	bob  = `<cp:identity><cp:one id="sip:bob@example.org"/></cp:identity>`
)

// service takes four lines: the start, the list, the conditions and the actions.
func service(id, list, conditions string) string {
	return "\n<list-service uri='" + id + "'>\n<list>" + list + "</list><cp:ruleset><cp:rule id='r'><cp:conditions>\n" + conditions +
		"\n</cp:conditions><cp:actions><join-handling>true</join-handling></cp:actions></cp:rule></cp:ruleset></list-service>"
}

func group(list, conditions string) string {
	return root + service("sip:g@example.org", list, conditions) + "</group>"
}

func validity(from, until string) string {
	return "<cp:validity><cp:from>" + from + "-01-01T00:00:00Z</cp:from><cp:until>" + until + "-01-01T00:00:00Z</cp:until></cp:validity>"
}

func TestEachProblemIsFoundAtItsPlace(t *testing.T) {
	const nobody, never = "2:1 true nobody can call", "4:1 true rule r can never apply: its condition "
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"clean":               {group(ann, ""), nil},
		"future":              {group(ann, validity("2040", "2041")), nil},
		"member by list":      {group(crew, bob), nil},
		"unknown condition":   {group(ann, "<x:moon/>"), []string{nobody, never + "moon is unknown"}},
		"anonymous":           {group(ann, "<ocp:anonymous-request/>"), []string{nobody, never + "anonymous-request"}},
		"past":                {group(ann, validity("2020", "2021")), []string{nobody, never + "validity is wholly in the past"}},
		"inverted":            {group(ann, validity("2041", "2040")), []string{nobody, never + "validity does not start"}},
		"stranger":            {group(ann, bob), []string{nobody, never + "identity covers no member"}},
		"one stranger of two": {group(ann, strings.Replace(bob, "/>", `/><cp:one id="sip:ann@example.org"/>`, 1)), []string{"4:14 true rule r grants sip:bob"}},
		"other service":       {group(ann, "<oxe:media-list><oxe:video/></oxe:media-list>"), []string{nobody, never + "media-list admits no service"}},
		"no members":          {group("", ""), []string{nobody}},
		"wrong list":          {group(strings.Replace(crew, "/list[@name='c']", "", 1), ""), []string{"3:7 false Wrong type of list"}},
		"constraint, then schema": {group(ann+ann, "<cp:sphere/>"),
			[]string{nobody, "3:41 false Duplicate entry", "4:1 false sphere needs", never}},
		"several groups": {root + service("sip:a@example.org", ann, "") + service("sip:b@example.org", ann+ann, "") + "</group>",
			[]string{"6:1 true the file holds 2", "7:41 false Duplicate entry"}},
		"no group":   {root + "</group>", []string{"1:1 false group needs"}},
		"blank line": {"\n\n<?xml version='1.0'?>" + group(ann, ""), []string{"1:1 false blank lines"}},
		"other root": {"<a/>", []string{"1:1 false the root element is a; it must be group, resource-lists, "}},
		"lists":      {"<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>\r<list><entry/></list></resource-lists>", []string{"2:7 false entry needs"}},
	} {
		found := lint.Check([]byte(c.text), now)
		if len(found) != len(c.want) {
			t.Errorf("%s: got %v, want %q", name, found, c.want)
			continue
		}
		for i, f := range found {
			if got := fmt.Sprintf("%d:%d %t %s", f.Line, f.Column, f.Warning, f.Message); !strings.HasPrefix(got, c.want[i]) {
				t.Errorf("%s: got %q, want %q", name, got, c.want[i])
			}
		}
	}
}

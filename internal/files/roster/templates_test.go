package roster

import (
	"strings"
	"testing"
)

// templatesIn writes each membership as group/member/template.
func templatesIn(r Roster) string {
	var all []string
	for _, row := range r.Rows {
		if row.Member != "" {
			all = append(all, row.Group+"/"+row.Member+"/"+row.Template)
		}
	}
	return strings.Join(all, " ")
}

func TestATemplateColumnIsReadInEveryShapeAndAllowsAPrune(t *testing.T) {
	for text, want := range map[string]string{
		"group,member,template\nfire,ann,dispatcher\nfire,bo,\nfire,cy,-\n": "fire/ann/dispatcher fire/bo/ fire/cy/",
		"User Template,User,Groups\nDispatcher,ann,fire; ems\n":             "fire/ann/Dispatcher ems/ann/Dispatcher",
		"Group,Members,Template (optional)\nfire,ann; bo,dispatcher\n":      "fire/ann/dispatcher fire/bo/dispatcher",
		"User,fire,Template,ems\nann,x,dispatcher,\nbo,,,x\n":               "fire/ann/dispatcher ems/bo/",
	} {
		if r := readWith([]byte(text), true); templatesIn(r) != want || len(r.Problems)+len(r.Warnings) > 0 {
			t.Errorf("%q: got %+v, want %s", text, r, want)
		}
	}
}

func TestTheTitleTemplateNeverChangesHowTheRestIsRead(t *testing.T) {
	for text, want := range map[string]struct{ rows, warning string }{
		"User,fire,Template\nann,x,1\nbo,x,\n":                    {"fire/ann/ Template/ann/ fire/bo/", ""},
		"group,member,Template,template\nfire,ann,A,B\n":          {"fire/ann/", "Template=template"},
		"group,member,Templat\nfire,ann,A\n":                      {"fire/ann/", "Templat=template"},
		"group,member,Template (old),Template\nfire,ann,A,B\n":    {"fire/ann/B", `"Template (old)" is ignored`},
		"group,member,template\nfire,,A\nfire,ann,\n":             {"fire/ann/", "beside no member"},
		"group,member,template\nfire,ann,sip:bo@x.org\n":          {"fire/ann/", "cannot be the name"},
		"Template,Standard\ngroup,member\nfire,ann\n":             {"fire/ann/", ""},
		"group,Template\nsip:fire@x.org,Big\nsip:ems@x.org,Big\n": {"", `"Template" is ignored`},
	} {
		r := read([]byte(text))
		warned := len(r.Warnings) > 0 && want.warning != "" && strings.Contains(r.Warnings[0].Message, want.warning)
		if templatesIn(r) != want.rows || len(r.Problems) > 0 || !warned && len(r.Warnings)+len(want.warning) > 0 {
			t.Errorf("%q: got %+v, want %+v", text, r, want)
		}
	}
}

func TestAnyColumnMayBeChosenForTheTemplateOrSetAside(t *testing.T) {
	text := []byte("group,member,Template,Role\nfire,ann,APX 8000,dispatcher\n")
	for choice, want := range map[string]string{"Role=template": "fire/ann/dispatcher", "Template=ignore": "fire/ann/"} {
		if r := read(text, choice); templatesIn(r) != want || len(r.Problems) > 0 {
			t.Errorf("%s: got %+v, want %s", choice, r, want)
		}
	}
	says(t, read(text, "Role=template", "Template=template").Problems, "two columns give the template")
}

func TestRowsThatATemplateCellSwallowsStopAPrune(t *testing.T) {
	r := readWith([]byte("group,member,template\nfire,ann,\"dispatcher\nfire,bo,dispatcher\"\n"), true)
	says(t, r.Problems, "nothing is pruned")
}

package groupdoc_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../docs/reference/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestManualNamesEveryAction(t *testing.T) {
	page := manualPage(t, "rules.md")
	for _, action := range groupdoc.Actions {
		if !strings.Contains(page, "`"+action.Name+"`") {
			t.Errorf("rules.md lacks %s", action.Name)
		}
	}
}

func TestManualsExamplesAreAcceptedWhenStrict(t *testing.T) {
	examples := regexp.MustCompile("(?s)```xml\n(.*?)```").FindAllStringSubmatch(manualPage(t, "rules.md")+manualPage(t, "groups.md"), -1)
	if len(examples) == 0 {
		t.Fatal("no examples found")
	}
	for _, example := range examples {
		switch text := example[1]; {
		case strings.HasPrefix(text, "<group"):
			read(t, text)
		case strings.HasPrefix(text, "<cp:ruleset"):
			read(t, document(strings.ReplaceAll(text, "mcpttgi:", "gi:")))
		default:
			if got, err := groupdoc.ReadRequest(parse(t, text)); err != nil {
				t.Errorf("%s: %v", text, err)
			} else if got.Temporary != nil {
				// The server completes a temporary group from its constituents before it stores it.
				formed, err := groupedit.Inherit(got.Temporary, []*groupdoc.Group{read(t, document(ruleset("<join-handling>true</join-handling>")))})
				if err != nil {
					t.Fatal(err)
				}
				read(t, formed.String())
			}
		}
	}
}

package e2e

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// tabledGroup is a group of TS 36.579-1 §5.5.7, under the demo's names.
type tabledGroup struct {
	id, rule string
	members  []string
	granted  []string
}

func readShared(t *testing.T, rel string) string {
	t.Helper()
	content, err := os.ReadFile(testenv.Shared(t, rel))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// conformanceGroups reads the tables, which have a cell on each line.
func conformanceGroups(t *testing.T) []*tabledGroup {
	t.Helper()
	var cells []string
	for line := range strings.Lines(readShared(t, "spec/3gpp/ts36579-1_5.5.7_group-documents.txt")) {
		if cell := strings.TrimRight(strings.TrimPrefix(line, "\t"), " \r\n"); cell != "" {
			cells = append(cells, cell)
		}
	}
	var (
		groupID = regexp.MustCompile(`^px_(\w+)_Group_(\w)_ID$`)
		userID  = regexp.MustCompile(`^px_\w+_ID_User_(\w)$`)
		action  = regexp.MustCompile(`^ {8}\w+:(\S+)$`)
		groups  []*tabledGroup
		g       = &tabledGroup{}
	)
	for i, value := range cells[1:] {
		name := cells[i]
		if m := groupID.FindStringSubmatch(value); m != nil {
			g = &tabledGroup{id: strings.ToLower("sip:" + m[1] + "-group-" + m[2] + "@" + domain)}
			groups = append(groups, g)
		} else if m := userID.FindStringSubmatch(value); m != nil {
			g.members = slices.Compact(append(g.members, "sip:user-"+strings.ToLower(m[1])+"@"+domain))
		} else if m := action.FindStringSubmatch(name); m != nil && value == `"true"` {
			g.granted = append(g.granted, m[1])
		} else if strings.HasSuffix(name, "cp:id attribute") {
			g.rule = strings.Trim(value, `"`)
		}
	}
	if len(groups) != 6 {
		t.Fatalf("read %d groups from the tables, want 6", len(groups))
	}
	return groups
}

func knownActions(t *testing.T) []string {
	t.Helper()
	var actions []string
	for line := range strings.Lines(readShared(t, "spec/group-elements.tsv")) {
		if row := strings.Split(line, "\t"); len(row) > 2 && row[2] == "cp:actions" {
			actions = append(actions, row[1])
		}
	}
	return actions
}

func TestTheDemoDecidesAsTheConformanceTablesSay(t *testing.T) {
	groups, actions := conformanceGroups(t), knownActions(t)
	withServer(t, func(t *testing.T, s *server) {
		asker := s.as(callServer, "server")
		for _, g := range groups {
			asker.get(byID(g.id)).hasMembers(t, g.members...)
			for _, user := range []string{userA, userB, userC, stranger} {
				p, member := asker.permissions(t, g.id, user), slices.Contains(g.members, user)
				if p.Group != g.id || p.User != user || p.Member != member || len(p.Actions) != len(actions) {
					t.Errorf("%s in %s: got %+v, want member %v and %d actions", user, g.id, p, member, len(actions))
				}
				for _, action := range actions {
					switch d := p.Actions[action]; {
					case !member:
						p.denies(t, action, "not-a-member", 116)
					case slices.Contains(g.granted, action):
						p.grants(t, action, g.rule)
					case d.Allowed || d.Reason != "not-granted":
						t.Errorf("%s for %s in %s is %+v, want not-granted", action, user, g.id, d)
					}
				}
			}
		}
	}, "--demo")
}

package e2e

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// accessRow holds the ways in that have the same outcome for each viewer.
type accessRow struct {
	outcomes []string
	ways     []wayIn
}

func gives(outcomes string, ways ...wayIn) accessRow {
	return accessRow{strings.Fields(outcomes), ways}
}

func TestWhoSeesWhat(t *testing.T) {
	t.Parallel()
	planted, bare, viewers := startTwins(t)
	for _, row := range accessTable() {
		for _, way := range row.ways {
			t.Run(way.String(), func(t *testing.T) {
				if len(row.outcomes) != len(viewers) {
					t.Fatalf("the row has %d outcomes for %d viewers", len(row.outcomes), len(viewers))
				}
				for i, who := range viewers {
					if got, evidence := outcomeFor(t, who, way, planted, bare); got != row.outcomes[i] {
						t.Errorf("%s gets %s, want %s\n%s", who.name, got, row.outcomes[i], evidence)
					}
				}
				if wrote, wroteToo := planted.undo(t), bare.undo(t); wrote || wroteToo {
					t.Error("a read changed the store")
				}
			})
			if planted.revision != bare.revision {
				t.Fatalf("after %s, the worlds are at the revisions %d and %d", way, planted.revision, bare.revision)
			}
		}
	}
}

// outcomeFor tries a way in both worlds, and writes what came of it as the table does.
func outcomeFor(t *testing.T, who viewer, way wayIn, planted, bare *twin) (outcome, evidence string) {
	t.Helper()
	with, without := way.send(t, planted, who), way.send(t, bare, who)
	shown := ""
	for _, letter := range slices.Sorted(maps.Keys(secretMarks)) {
		// An answer may repeat what the request named, but then does so in both worlds.
		if mark := secretMarks[letter]; strings.Count(with.text, mark) > strings.Count(without.text, mark) {
			shown += string(letter)
		}
	}
	if shown == "" && with != without && !way.unsteady {
		shown = "~"
	}
	if !slices.Contains([]string{http.MethodGet, http.MethodHead, "SUBSCRIBE"}, way.method) {
		if wrote, wroteToo := planted.undo(t), bare.undo(t); wrote || wroteToo {
			shown += "*"
		}
	}
	return strconv.Itoa(with.status) + shown, firstDifference(with.text, without.text)
}

func firstDifference(with, without string) string {
	const before, shown = 60, 200
	same := 0
	for same < min(len(with), len(without)) && with[same] == without[same] {
		same++
	}
	excerpt := func(text string) string {
		text = text[max(0, same-before):]
		return strconv.Quote(text[:min(len(text), shown)])
	}
	return "with the secrets: " + excerpt(with) + "\nwithout them:     " + excerpt(without)
}

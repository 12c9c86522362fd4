package e2e

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
)

type accessOutcome struct {
	status  int
	effects effects
}

func gets(status int, all ...effects) accessOutcome {
	outcome := accessOutcome{status: status}
	for _, effect := range all {
		outcome.effects |= effect
	}
	return outcome
}

// String writes an outcome as the table does.
func (o accessOutcome) String() string {
	parts := []string{strconv.Itoa(o.status)}
	for bit, name := range effectNames {
		if o.effects&(1<<bit) != 0 {
			parts = append(parts, name)
		}
	}
	return "gets(" + strings.Join(parts, ", ") + ")"
}

// of returns a viewer's outcome. A row must give each viewer exactly one.
func (row outcomes) of(t *testing.T, who viewer) accessOutcome {
	t.Helper()
	var found []accessOutcome
	for viewers, outcome := range row {
		if viewers&who.kind != 0 {
			found = append(found, outcome)
		}
	}
	if fallback, ok := row[everyoneElse]; ok && len(found) == 0 {
		return fallback
	}
	if len(found) != 1 {
		t.Fatalf("the row has %d outcomes for %s", len(found), who.name)
	}
	return found[0]
}

func TestWhoSeesWhat(t *testing.T) {
	t.Parallel()
	withSecrets, withoutSecrets, viewers := startFixtures(t)
	for _, row := range accessTable() {
		for _, request := range row.requests {
			t.Run(request.String(), func(t *testing.T) {
				for _, who := range viewers {
					want := row.want.of(t, who)
					got, evidence := outcomeFor(t, who, request, withSecrets, withoutSecrets)
					if got != want {
						t.Errorf("%s: %s, want %s\n%s", who.name, got, want, evidence)
					}
				}
				if undoBoth(t, withSecrets, withoutSecrets) {
					t.Error("a read changed the store")
				}
			})
			if withSecrets.revision != withoutSecrets.revision {
				t.Fatalf("after %s, the servers are at the revisions %d and %d", request, withSecrets.revision, withoutSecrets.revision)
			}
		}
	}
}

// outcomeFor sends a request to both servers, and compares the responses.
func outcomeFor(t *testing.T, who viewer, request accessRequest, withSecrets, withoutSecrets *fixture) (got accessOutcome, evidence string) {
	t.Helper()
	with, without := request.send(t, withSecrets, who), request.send(t, withoutSecrets, who)
	got.status = with.status
	for shows, secret := range secretTexts {
		// A response may repeat what the request named, but then it does so on both servers.
		if strings.Count(with.text, secret) > strings.Count(without.text, secret) {
			got.effects |= shows
		}
	}
	if got.effects == 0 && with != without && !request.volatile {
		got.effects = dependsOnSecret
	}
	isRead := slices.Contains([]string{http.MethodGet, http.MethodHead, "SUBSCRIBE"}, request.method)
	if !isRead && undoBoth(t, withSecrets, withoutSecrets) {
		got.effects |= writes
	}
	return got, firstDifference(with.text, without.text)
}

// undoBoth puts the documents of both servers back, and reports whether either had changed.
func undoBoth(t *testing.T, a, b *fixture) bool {
	t.Helper()
	changedA, changedB := a.undo(t), b.undo(t)
	return changedA || changedB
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

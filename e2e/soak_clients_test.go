//go:build unix

package e2e

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"
)

// hastyTimeout is shorter than any stall or pause, so that writes time out and then arrive.
const hastyTimeout = 400 * time.Millisecond

// soakClient sends one request at a time to one replica, and records each.
type soakClient struct {
	number  int
	replica *soakReplica
	history *soakHistory
	// An administrator has no limit on its rate.
	patient, hasty client
	written        int
}

func (site *soakSite) client(t *testing.T, number int, r *soakReplica, history *soakHistory) *soakClient {
	c := &soakClient{
		number: number, replica: r, history: history,
		patient: site.entrance(r, patience).asAdmin(), hasty: site.entrance(r, hastyTimeout).asAdmin(),
	}
	must(t, c.patient.err)
	return c
}

// create makes the plain groups of a cell.
func (c *soakClient) create(t *testing.T, cell soakCell) {
	t.Helper()
	for i := range cellGroups {
		insist(t, func() answer {
			return c.patient.put(inTree(admin, cell.id(i)), group{id: cell.id(i), name: firstName}.String())
		})
	}
}

// work sends random requests until ctx ends. Each write in doubt can double
// porcupine's search. So after one a client only reads until it is answered
// again, and for the rest of the round it is patient.
func (c *soakClient) work(ctx context.Context, random *rand.Rand, round func() int) {
	verbs := []soakVerb{soakRead, soakRead, soakRead, soakRead, soakRename, soakRenameIf, soakRenameIf, soakPutEntry, soakRemove, soakForm, soakTearDown}
	answered, doubtedIn := true, -1
	for pace := time.Tick(10 * time.Millisecond); ctx.Err() == nil; <-pace {
		now, via := round(), c.patient
		if c.number%2 == 0 && doubtedIn != now {
			via = c.hasty
		}
		r := soakRequest{verb: verbs[random.IntN(len(verbs))], cell: cellsOfRound(now)[random.IntN(cellsPerRound)], user: random.IntN(cellUsers)}
		switch {
		case !answered || r.verb == soakRead:
			r.verb, r.document = soakRead, random.IntN(cellDocuments)
		case r.verb == soakForm || r.verb == soakTearDown:
			r.document = cellGroups + random.IntN(cellDocuments-cellGroups)
		default:
			r.document = random.IntN(cellGroups)
		}
		if r.verb == soakRenameIf {
			if r.ifMatch = c.perform(c.patient, soakRequest{verb: soakRead, cell: r.cell, document: r.document}).etag; r.ifMatch == "" {
				continue
			}
		}
		result := c.perform(via, r)
		answered = result.status != 0
		if !answered {
			doubtedIn = now
		}
	}
}

func (c *soakClient) perform(via client, r soakRequest) soakResult {
	if r.verb != soakRead {
		c.written++
		r.value = fmt.Sprintf("%d/%d", c.number, c.written)
	}
	sent := time.Now()
	a := r.send(via)
	o := soakOperation{soakRequest: r, client: c.number, replica: c.replica, sent: sent, answered: time.Now()}
	if r.verb == soakRead && a.header.Get(staleHeader) != "" && a.status != http.StatusServiceUnavailable {
		c.history.stale.Add(1)
	} else {
		o.soakResult = r.resultOf(a)
	}
	c.history.add(o)
	return o.soakResult
}

func (r soakRequest) send(c client) answer {
	id, user := r.cell.id(r.document), numbered(r.user)
	switch r.verb {
	case soakRenameIf:
		c = c.with("If-Match", r.ifMatch)
		fallthrough
	case soakRename:
		return c.put(byID(id)+inService+"/display-name", "<display-name>"+r.value+"</display-name>")
	case soakPutEntry:
		return c.put(byID(id)+entryOf(user), `<entry uri="`+user+`"><rl:display-name>`+r.value+"</rl:display-name></entry>")
	case soakRemove:
		return c.delete(byID(id) + entryOf(user))
	case soakForm:
		of := cellConstituents(r.document)
		g := temporary(id, r.cell.id(of[0]), r.cell.id(of[1]))
		g.name = r.value
		return c.regroup(inTree(admin, id), g)
	case soakTearDown:
		return c.delete(inTree(admin, id))
	default:
		return c.get(byID(id))
	}
}

// resultOf is zero for an answer that says nothing of the documents, and promises that they were left alone.
func (r soakRequest) resultOf(a answer) soakResult {
	unavailable := a.status == http.StatusServiceUnavailable
	switch {
	case r.verb == soakRead && a.err != nil:
		return soakResult{}
	case os.IsTimeout(a.err):
		return soakResult{doubt: doubtTimedOut}
	case a.err != nil:
		return soakResult{doubt: doubtCutOff}
	case unavailable && strings.Contains(a.body, "did not confirm"):
		return soakResult{doubt: doubtUnconfirmed}
	case unavailable:
		return soakResult{}
	}
	result := soakResult{status: a.status}
	if result.succeeded() {
		result.etag = a.etag()
		if r.verb == soakRead {
			result.content = soakContentOf(a.body)
		}
	}
	return result
}

func soakContentOf(body string) soakContent {
	g, err := parseSoakGroup(body)
	if err != nil {
		return soakContent{name: err.Error()} // which no state explains
	}
	content := soakContent{exists: true, name: g.Name, regroupedInto: g.Regrouped.Into}
	for _, entry := range g.Entries {
		for user := range cellUsers {
			if entry.URI == numbered(user) {
				content.entries[user] += entry.Name // so that a doubled entry shows
			}
		}
	}
	return content
}

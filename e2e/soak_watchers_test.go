//go:build unix

package e2e

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// soakEvent is the data of an event. A watcher keeps those that tell of a change to a cell's document.
type soakEvent struct {
	Revision    int
	Group, ETag string
	Decisions   bool
}

// soakWatcher follows the log from its start. Whenever its stream ends, it resumes on the next replica.
type soakWatcher struct {
	name string
	ways []client
	// stay is the number of events after which it moves on unprompted; 0 for never.
	stay int

	mu      sync.Mutex
	events  []soakEvent
	streams int
}

// watchers returns one that starts on each replica, and a restless one. That is the owner
// without its role, whose events come from comparing versions and not straight from the log.
func (site *soakSite) watchers(t *testing.T) (watchers []*soakWatcher) {
	var asAdmin, asOwner []client
	for _, r := range site.replicas {
		entrance := site.entrance(r, patience)
		asAdmin, asOwner = append(asAdmin, entrance.asAdmin()), append(asOwner, entrance.as(admin))
	}
	must(t, asOwner[0].err)
	for i := range asAdmin {
		watchers = append(watchers, &soakWatcher{name: fmt.Sprint("administrator ", i), ways: slices.Concat(asAdmin[i:], asAdmin[:i])})
	}
	return append(watchers, &soakWatcher{name: "the owner", ways: asOwner, stay: 250})
}

func (w *soakWatcher) follow(ctx context.Context) {
	lastID := "0"
	for turn, pace := 0, time.Tick(50*time.Millisecond); ctx.Err() == nil; turn++ {
		c := w.ways[turn%len(w.ways)].with("Last-Event-ID", lastID)
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.server.url+watchAddress, nil)
		if err != nil {
			return
		}
		request.Header = c.header
		if response, err := c.server.transport.RoundTrip(request); err == nil {
			if response.StatusCode == http.StatusOK {
				lastID = w.listen(response.Body, lastID)
			}
			response.Body.Close()
		}
		<-pace
	}
}

// listen takes in the whole blocks of one stream, and returns the last id among them.
func (w *soakWatcher) listen(stream io.Reader, lastID string) string {
	w.mu.Lock()
	w.streams++
	w.mu.Unlock()
	id, data, heard := lastID, "", 0
	for lines := bufio.NewScanner(stream); (w.stay == 0 || heard < w.stay) && lines.Scan(); {
		switch field, value, _ := strings.Cut(lines.Text(), ": "); {
		case field == "id":
			id = value
		case field == "data":
			data = value
		case lines.Text() == "":
			if data != "" {
				w.hear(data)
				heard++
			}
			lastID, data = id, ""
		}
	}
	return lastID
}

func (w *soakWatcher) hear(data string) {
	var e soakEvent
	// An event that cannot be read is kept, and counts as out of order.
	if err := json.Unmarshal([]byte(data), &e); err == nil && (e.Decisions || !strings.HasPrefix(e.Group, cellPrefix)) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.events = append(w.events, e)
}

func (w *soakWatcher) heard() []soakEvent {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clip(w.events)
}

// heardExactly expects each of some revisions once and in order, and returns their events.
func (w *soakWatcher) heardExactly(t *testing.T, revisions []int) []soakEvent {
	t.Helper()
	head := revisions[len(revisions)-1]
	last := func() int {
		if events := w.heard(); len(events) > 0 {
			return events[len(events)-1].Revision
		}
		return 0
	}
	// One that is behind may take as long as the log is, but it must never stand still.
	behind, began := head-last(), time.Now()
	for reached := last(); reached < head; reached = last() {
		eventually(t, fmt.Sprintf("%s hears what follows revision %d of %d", w.name, reached, head), func() bool { return last() > reached })
	}
	if behind > 0 {
		t.Logf("%s caught up with %d revisions in %v", w.name, behind, time.Since(began).Round(time.Millisecond))
	}
	events := w.heard()
	for i, e := range events {
		if i >= len(revisions) || e.Revision != revisions[i] {
			t.Fatalf("after the revisions %v, %s heard %+v", revisions[max(0, i-3):i], w.name, e)
		}
	}
	return events
}

// eventsMatchHistory expects an event for each version that a client was told of, and none that no write accounts for.
func eventsMatchHistory(t *testing.T, events []soakEvent, history *soakHistory) {
	t.Helper()
	etags := map[string][]string{}
	for _, e := range events {
		etags[e.Group] = append(etags[e.Group], e.ETag)
	}
	for cell, operations := range history.byCell() {
		heard, certain, doubtful := 0, cellGroups, 0
		for document := range cellDocuments {
			heard += len(etags[cell.id(document)])
		}
		for _, o := range operations {
			if o.doubt != "" {
				doubtful += o.changes()
			} else if o.succeeded() {
				certain += o.changes()
			}
			if o.etag != "" && !slices.Contains(etags[cell.id(o.document)], o.etag) {
				t.Fatalf("no watcher heard of version %s of %s", o.etag, cell.id(o.document))
			}
		}
		if heard < certain || heard > certain+doubtful {
			t.Errorf("cell %d: watchers heard %d changes; %d were acknowledged, and %d more in doubt", cell, heard, certain, doubtful)
		}
	}
}

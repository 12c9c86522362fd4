package notify

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Watches serves changes as server-sent events.
type Watches struct {
	Documents *xdm.Server
	// Max limits the streams of each identity, except servers and administrators.
	Max       int
	Heartbeat time.Duration
	// Stopping ends every stream, which would otherwise hold up a shutdown.
	Stopping <-chan struct{}

	open tally
}

// Open returns the number of streams.
func (ws *Watches) Open() int { return ws.open.total() }

// Stream serves one watch. It returns an error only before it has written anything.
func (ws *Watches) Stream(w http.ResponseWriter, r *http.Request, who auth.Identity) error {
	return ws.stream(w, r, who, false)
}

// StreamStored is Stream without the events of derived profiles, which cost much to work out for a whole fleet.
func (ws *Watches) StreamStored(w http.ResponseWriter, r *http.Request, who auth.Identity) error {
	return ws.stream(w, r, who, true)
}

func (ws *Watches) stream(w http.ResponseWriter, r *http.Request, who auth.Identity, storedOnly bool) error {
	after, err := positionOf(r)
	if err != nil {
		return err
	}
	defer ws.open.add(who.Name(), -1)
	if ws.open.add(who.Name(), 1) > ws.Max && !who.Has(auth.Admin|auth.Server) {
		return refusal.TooMany.New("%s has the limit of %d watches", who.Name(), ws.Max)
	}
	watcher, err := ws.Documents.WatchFrom(r.Context(), who, after)
	if err != nil {
		return err
	}
	watcher.StoredOnly = storedOnly
	out := eventStream{ResponseWriter: w, exact: after.Nonce != "" || r.URL.Query().Get("ids") == "exact"}
	out.reportsProgress = out.exact && who.Has(auth.Admin|auth.Server)

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	opening := []byte(": watching\n\n")
	if after.Revision < 0 {
		// Send the position at once, so that a client that gets no event still resumes from here.
		opening = fmt.Appendf(nil, "id: %s\n\n", out.id(watcher.Position()))
	}
	if send(w, opening) != nil || r.Method == http.MethodHead {
		return nil
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	if !who.Expires.IsZero() {
		defer time.AfterFunc(time.Until(who.Expires), cancel).Stop()
	}
	ws.relay(ctx, out, watcher)
	return nil
}

// positionOf returns where a request wants to start: after a revision, with or without its nonce. A negative one is now.
func positionOf(r *http.Request) (store.Position, error) {
	text := cmp.Or(r.Header.Get("Last-Event-ID"), r.URL.Query().Get("after"))
	if text == "" {
		return store.Position{Revision: -1}, nil
	}
	number, nonce, _ := strings.Cut(text, ".")
	revision, err := strconv.ParseInt(number, 10, 64)
	if err != nil || revision < 0 {
		return store.Position{}, refusal.BadRequest.New("the position is %.40q; it must be a revision, such as an event's id", text)
	}
	return store.Position{Revision: revision, Nonce: nonce}, nil
}

// eventStream is one watch's answer.
type eventStream struct {
	http.ResponseWriter
	// exact says that ids have their nonce, which shows a database restore. Clients of the first release need plain numbers.
	exact bool
	// reportsProgress says that the client is told whenever it has all the events, so that it knows the age of its copy.
	reportsProgress bool
}

func (s eventStream) id(p store.Position) string {
	if s.exact && p.Nonce != "" {
		return p.ETag()
	}
	return strconv.FormatInt(p.Revision, 10)
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// relay writes events until anything fails. The client then reconnects, and that request gets the error.
func (ws *Watches) relay(ctx context.Context, w eventStream, watcher *xdm.Watcher) {
	beat := time.NewTicker(ws.Heartbeat)
	defer beat.Stop()
	for {
		events, err := watcher.Next(ctx)
		text := w.format(events)
		if err == nil && w.reportsProgress && !isClosed(watcher.Moved()) && !ws.Documents.ServesStale() {
			text = fmt.Appendf(text, ": up to date\nid: %s\n\n", w.id(watcher.Position()))
		}
		if ctx.Err() != nil || len(text) > 0 && send(w.ResponseWriter, text) != nil || err != nil {
			return
		}
		var boundary <-chan time.Time
		if until := watcher.Until(); !until.IsZero() {
			boundary = time.After(time.Until(until))
		}
		select {
		case <-watcher.Moved():
		case <-boundary:
		case <-beat.C:
			// A replica that is cut off from the database must not seem to have nothing to say.
			if ws.Documents.CatchUp(ctx) != nil || send(w.ResponseWriter, fmt.Appendf(nil, ": still here\nid: %s\n\n", w.id(watcher.Position()))) != nil {
				return
			}
		case <-ctx.Done():
			return
		case <-ws.Stopping:
			return
		}
	}
}

// format writes events. Only the last event of a revision has an id, so a client that is cut off within a
// revision gets all of that revision again.
func (s eventStream) format(events []xdm.Event) (out []byte) {
	for i, e := range events {
		data := client.Event{Revision: e.Revision, Document: e.Document, Group: e.Group, Removed: e.ETag == "" && !e.Reset && !e.Decisions, Decisions: e.Decisions}
		if e.ETag != "" {
			data.ETag = xcap.Quote(e.ETag)
		}
		if e.Reset {
			out = append(out, "event: reset\n"...)
		}
		if i == len(events)-1 || events[i+1].Revision != e.Revision {
			out = fmt.Appendf(out, "id: %s\n", s.id(store.Position{Revision: e.Revision, Nonce: e.Nonce}))
		}
		encoded, _ := json.Marshal(data) // it holds only strings and numbers
		out = fmt.Appendf(out, "data: %s\n\n", encoded)
	}
	return out
}

// send writes and flushes, and fails if the client has stopped reading. No deadline runs between sends.
func send(w http.ResponseWriter, text []byte) error {
	const patience = 10 * time.Second
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	_, err := w.Write(text)
	return cmp.Or(err, control.Flush(), control.SetWriteDeadline(time.Time{}), control.SetReadDeadline(time.Time{}))
}

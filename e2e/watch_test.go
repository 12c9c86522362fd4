package e2e

import (
	"bufio"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"testing"
)

const watchAddress = "/api/v1/watch"

// event is a block of a server-sent stream. The zero value is the stream's end.
type event struct {
	id, kind, data string
	comment        bool
}

type stream struct {
	t      *testing.T
	events chan event
}

func (c client) watch(t *testing.T, query string) stream {
	t.Helper()
	must(t, c.err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, c.server.url+watchAddress+query, nil)
	must(t, err)
	request.Header = c.header
	response, err := c.server.transport.RoundTrip(request) //nolint:bodyclose // the reader closes it
	must(t, err)
	answer{request: "GET " + watchAddress + query, status: response.StatusCode, header: response.Header}.is(t, 200).hasType(t, "text/event-stream")

	s := stream{t, make(chan event, 256)}
	go func() {
		defer close(s.events)
		defer response.Body.Close()
		var e event
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			field, value, _ := strings.Cut(lines.Text(), ":")
			switch value = strings.TrimPrefix(value, " "); {
			case field == "id":
				e.id = value
			case field == "event":
				e.kind = value
			case field == "data":
				e.data += value
			case field == "" && lines.Text() != "":
				e.comment = true
			case field == "" && e != (event{}):
				s.events <- e
				e = event{}
			}
		}
	}()
	t.Cleanup(func() {
		for range s.events { // until the reader ends, with the test's context
		}
	})
	return s
}

// next passes over heartbeats and bare positions.
func (s stream) next() event {
	s.t.Helper()
	for {
		if e := receive(s.t, "an event", s.events); e.data != "" || e.kind != "" || e == (event{}) {
			return e
		}
	}
}

// position returns the id that opens a stream.
func (s stream) position() string {
	s.t.Helper()
	e := receive(s.t, "the opening id", s.events)
	if e.id == "" || e.data != "" {
		s.t.Fatalf("the stream opens with %+v", e)
	}
	return e.id
}

// tells expects the next event to be of a group, and with no ETag a removal. It returns the revision.
func (s stream) tells(groupID, etag string) int {
	s.t.Helper()
	e := s.next()
	var data struct {
		Document, Group, ETag string
		Removed               bool
	}
	revision, err := strconv.Atoi(e.id)
	if err != nil || json.Unmarshal([]byte(e.data), &data) != nil ||
		data.Document == "" || data.Group != groupID || data.ETag != etag || data.Removed != (etag == "") {
		s.t.Fatalf("got %+v, want %s with the ETag %q", e, groupID, etag)
	}
	return revision
}

func TestAWatchGivesChangesInOrderAndResumes(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		s.anonymous().get(watchAddress).is(t, 401)
		c, writers := s.as(userA), s.writers(t)
		c.get(watchAddress+"?after=soon").is(t, 400)
		live := c.watch(t, "")
		start := live.position()

		etags := []string{s.createOpen(t, fire)}
		for i := range 6 {
			etags = append(etags, writers[i%2].put(byID(fire)+entryOf(numbered(i)), entries(numbered(i))).is(t, 201).etag())
		}
		writers[1].delete(byID(fire)).is(t, 200)
		etags = append(etags, "")
		var revisions []int
		for i, etag := range etags {
			revisions = append(revisions, live.tells(fire, etag))
			if i > 0 && revisions[i] <= revisions[i-1] {
				t.Errorf("the revisions are %v", revisions)
			}
		}

		// A browser that reconnects repeats its query, and adds the header.
		resumed := writers[1].server.as(userA).with("Last-Event-ID", strconv.Itoa(revisions[2])).watch(t, "?after="+start)
		again := c.watch(t, "?after="+start)
		etag := s.createOpen(t, police)
		for from, w := range map[int]stream{0: again, 3: resumed} {
			for i := from; i < len(etags); i++ {
				if got := w.tells(fire, etags[i]); got != revisions[i] {
					t.Errorf("revision %d came again as %d", revisions[i], got)
				}
			}
			w.tells(police, etag)
		}

		lost := c.watch(t, "?after=1000000")
		if e := lost.next(); e.kind != "reset" {
			t.Errorf("from a revision that never was: %+v, want a reset", e)
		}
	})
}

func TestAWatchShowsOnlyTheReadersOwnView(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, member := s.as(owner), s.as(userB)
		s.create(t, guarded())
		w, outsider := member.watch(t, ""), s.as(stranger).watch(t, "")
		c.delete(byID(fire)+entryOf(userC)).is(t, 200)
		c.put(listsOf(owner), resourceLists(entries(userB))).is(t, 201)
		s.rename(t, fire, "Seen")
		w.tells(fire, member.etagOf(t, byID(fire)))
		c.delete(byID(fire)+entryOf(userB)).is(t, 200)
		w.tells(fire, "")
		s.rename(t, fire, "Not seen")

		s.create(t, group{id: police, list: entries(stranger) + external(s.crewOf(owner))})
		outsider.tells(police, s.as(stranger).etagOf(t, byID(police)))
		w.tells(police, member.etagOf(t, byID(police)))
		c.put(listsOf(owner), resourceLists("")).is(t, 200)
		w.tells(police, "")
	})
}

func TestWatchesPerIdentityAreLimited(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--max-watches", "1")
	t.Run("while one is open", func(t *testing.T) {
		s.as(userA).watch(t, "").position()
		s.as(userA).get(watchAddress).is(t, 429)
		s.as(userB).watch(t, "").position()
	})
	eventually(t, "the place is free", func() bool {
		request, err := http.NewRequest(http.MethodGet, s.url+watchAddress, nil)
		must(t, err)
		request.Header = s.as(userA).header
		response, err := s.transport.RoundTrip(request)
		must(t, err)
		defer response.Body.Close()
		return response.StatusCode == http.StatusOK
	})
}

func TestTheWatchCommandPrintsALineForEachEvent(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	start := s.as(userA).watch(t, "").position()
	etags := []string{s.createOpen(t, fire), s.rename(t, fire, "Second")}
	for _, format := range [][]string{nil, {"--json"}} {
		p := spawn(t, command(t.Context(), t.TempDir(), binary, append([]string{"watch", "--url", s.url, "--token", s.as(userA).token(), "--after", start}, format...)...))
		etags = append(etags, s.rename(t, fire, "Format "+strings.Join(format, "")))
		p.await(t, "a line for each change", func() bool { return strings.Count(p.stdout.String(), "\n") >= len(etags) })
		for i, line := range strings.Split(strings.TrimSpace(p.stdout.String()), "\n") {
			if i >= len(etags) || !strings.Contains(line, fire) || !strings.Contains(line, strings.Trim(etags[i], `"`)) || format != nil && !json.Valid([]byte(line)) {
				t.Errorf("line %d is %s; the ETags are %v", i+1, line, etags)
			}
		}
	}
	if out := gms(t.TempDir(), "watch", "--url", s.url, "--token", "x"); out.code != 1 || out.stderr == "" {
		t.Errorf("with a bad token: %+v, want exit 1 and a reason", out)
	}
}

func aWatchHasHeartbeats(t *testing.T) {
	w := onSQLite(t).start(t).as(userA).watch(t, "")
	w.position()
	if e := receive(t, "a heartbeat", w.events); !e.comment {
		t.Errorf("an idle stream gave %+v", e)
	}
}

func aWatchEndsWithItsToken(t *testing.T) {
	s := onSQLite(t).start(t)
	w := s.bearer(s.tokenFor(t, userA, "10s")).watch(t, "")
	w.position()
	for beats := 0; receive(t, "the stream to end", w.events) != (event{}); beats++ {
		if beats == 3 {
			t.Fatal("the stream outlives its token")
		}
	}
}

package notify_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify"
)

const watchHeartbeat = 15 * second

// stream is the client's end of a watch.
type stream struct {
	*fixture
	http.ResponseWriter
	writes chan string
	ended  chan struct{}
}

func (f *fixture) watch(who auth.Identity) *stream {
	s := &stream{fixture: f, ResponseWriter: httptest.NewRecorder(), writes: make(chan string, 100), ended: make(chan struct{})}
	watches := &notify.Watches{Documents: f.documents, Max: 1, Heartbeat: watchHeartbeat}
	var serving sync.WaitGroup
	serving.Go(func() {
		defer close(s.ended)
		request := httptest.NewRequestWithContext(f.t.Context(), http.MethodGet, "/watch", nil)
		if err := watches.Stream(s, request, who); err != nil {
			f.t.Error(err)
		}
	})
	f.t.Cleanup(serving.Wait)
	synctest.Wait()
	return s
}

func (s *stream) Write(text []byte) (int, error) {
	s.writes <- string(text)
	return len(text), nil
}

func (s *stream) Flush()                           {}
func (s *stream) SetReadDeadline(time.Time) error  { return nil }
func (s *stream) SetWriteDeadline(time.Time) error { return nil }

// read returns all that has arrived since the last read.
func (s *stream) read() string {
	synctest.Wait()
	var text strings.Builder
	for len(s.writes) > 0 {
		text.WriteString(<-s.writes)
	}
	return text.String()
}

// readAt expects silence until a time after the start, and returns what arrives then.
func (s *stream) readAt(at time.Duration) string {
	s.t.Helper()
	s.advanceTo(at - time.Nanosecond)
	if early := s.read(); early != "" || s.hasEnded() {
		s.t.Fatalf("before %v the stream gave %q; ended: %v", at, early, s.hasEnded())
	}
	s.advanceTo(at)
	return s.read()
}

func (s *stream) hasEnded() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

func TestAnIdleWatchHasHeartbeatsThatCarryItsPosition(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		s := f.watch(identity(subscriber))
		s.read()
		for beat := 1; beat <= 2; beat++ {
			// The group has had as many revisions as there have been heartbeats.
			got := s.readAt(time.Duration(beat) * watchHeartbeat)
			if !strings.HasPrefix(got, ":") || !strings.HasSuffix(got, fmt.Sprintf("\nid: %d\n\n", beat)) {
				t.Errorf("heartbeat %d is %q, want a comment and the id %[1]d", beat, got)
			}
			etag := f.rename(fmt.Sprint("Name ", beat))
			if got := s.read(); !strings.Contains(got, etag) {
				t.Errorf("a change gave %q at once, want the ETag %s", got, etag)
			}
		}
	})
}

func TestAWatchEndsInsteadOfBeatingWhenTheDatabaseIsGone(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		s := f.watch(identity(subscriber))
		s.read()
		must(t, f.store.Close())
		f.advanceTo(watchHeartbeat)
		if got := s.read(); got != "" || !s.hasEnded() {
			t.Errorf("the stream gave %q; ended: %v", got, s.hasEnded())
		}
	})
}

func TestAWatchEndsWhenItsTokenExpires(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		who := identity(subscriber)
		who.Expires = f.start.Add(10 * second)
		s := f.watch(who)
		s.read()
		if got := s.readAt(10 * second); got != "" || !s.hasEnded() {
			t.Errorf("the stream gave %q; ended: %v", got, s.hasEnded())
		}
	})
}

func TestAWatchReportsARulesValidityBoundaries(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		f.limitRuleTo(3*second, 8*second)
		s := f.watch(identity(subscriber))
		s.read()
		for _, boundary := range []time.Duration{3 * second, 8 * second} {
			if got := s.readAt(boundary); !strings.Contains(got, groupID) {
				t.Errorf("at %v the stream gave %q, want an event for the group", boundary, got)
			}
		}
	})
}

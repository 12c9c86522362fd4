package client

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Event says that the caller's view of a document has changed.
type Event struct {
	Revision int64 `json:"revision"`
	// Document is an address below the XCAP root.
	Document string `json:"document,omitempty"`
	Group    string `json:"group,omitempty"`
	ETag     string `json:"etag,omitempty"`
	// Removed says that it is gone, or that the caller may no longer read it.
	Removed bool `json:"removed,omitempty"`
	// Reset says instead that events were lost, and all must be read again.
	Reset bool `json:"reset,omitempty"`
	// Decisions says that the group's decisions may have changed although its document has not.
	// Only call servers and administrators get such events. One with no Group is about a suspension.
	Decisions bool `json:"decisions,omitempty"`
	// Position is where WatchFrom goes on after this event. It is "" unless the event is the last of its revision.
	Position string `json:"-"`
}

// Now starts a Watch at the present revision.
const Now int64 = -1

// Watch yields the changes after a revision, in order, until ctx ends. Once
// connected it resumes by itself when the stream breaks. An error is the last thing yielded.
func (c *Client) Watch(ctx context.Context, after int64) iter.Seq2[Event, error] {
	if after < 0 {
		return c.WatchFrom(ctx, "")
	}
	return c.WatchFrom(ctx, strconv.FormatInt(after, 10))
}

// WatchFrom is Watch after an event's Position, or from now if that is "". Unlike a
// revision, a position always shows a database restore, which gives a Reset.
func (c *Client) WatchFrom(ctx context.Context, position string) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		s := stream{position: position, yield: yield}
		for !s.stopped {
			err := s.follow(ctx, c)
			refused, answered := errors.AsType[*Error](err)
			if ctx.Err() != nil || s.stopped {
				return
			}
			if !s.connected || answered && refused.Status < http.StatusInternalServerError && !errors.Is(err, ErrTooManyRequests) {
				yield(Event{}, err)
				return
			}
			select {
			case <-ctx.Done():
			case <-time.After(time.Second):
			}
		}
	}
}

const eventStreamType = "text/event-stream"

type stream struct {
	// position is the last id that the server sent.
	position           string
	yield              func(Event, error) bool
	connected, stopped bool
	// upToDate, if set, is called whenever the server says that it has sent all that it has.
	upToDate func()
	// opened, if set, is called once the server has accepted the watch.
	opened func()
}

func (s *stream) follow(ctx context.Context, c *Client) error {
	// Three missed heartbeats mean a dead connection.
	const silence = 45 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watchdog := time.AfterFunc(silence, cancel)
	defer watchdog.Stop()

	header := http.Header{"Accept": {eventStreamType}}
	if s.position != "" {
		header.Set("Last-Event-ID", s.position)
	}
	response, err := c.send(ctx, http.MethodGet, "/api/v1/watch?ids=exact", header, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if !strings.HasPrefix(response.Header.Get("Content-Type"), eventStreamType) {
		return fmt.Errorf("%s does not answer as gms does", c.url)
	}
	s.connected = true
	if s.opened != nil {
		s.opened()
	}

	fields := map[string]string{}
	for lines := bufio.NewScanner(response.Body); lines.Scan() && !s.stopped; watchdog.Reset(silence) {
		if name, value, _ := strings.Cut(lines.Text(), ":"); lines.Text() != "" {
			fields[name] = strings.TrimPrefix(value, " ")
			continue
		}
		watchdog.Stop() // the caller may take its time
		if s.dispatch(fields); s.stopped {
			break
		}
		clear(fields)
	}
	return io.ErrUnexpectedEOF
}

func (s *stream) dispatch(fields map[string]string) {
	s.position = cmp.Or(fields["id"], s.position)
	if fields["data"] != "" {
		event := Event{Reset: fields["event"] == "reset", Position: fields["id"]}
		err := json.Unmarshal([]byte(fields["data"]), &event)
		s.stopped = !s.yield(event, err) || err != nil
	}
	const comment = "" // which is a field with no name
	if fields[comment] == "up to date" && s.upToDate != nil {
		s.upToDate()
	}
}

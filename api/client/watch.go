package client

import (
	"bufio"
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
}

// Now starts a Watch at the present revision.
const Now int64 = -1

// Watch yields the changes after a revision, in order, until ctx ends. Once
// connected it resumes by itself when the stream breaks. An error is the last thing yielded.
func (c *Client) Watch(ctx context.Context, after int64) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		s := stream{position: after, yield: yield}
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
	position           int64
	yield              func(Event, error) bool
	connected, stopped bool
}

func (s *stream) follow(ctx context.Context, c *Client) error {
	// Three missed heartbeats mean a dead connection.
	const silence = 45 * time.Second
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watchdog := time.AfterFunc(silence, cancel)
	defer watchdog.Stop()

	header := http.Header{"Accept": {eventStreamType}}
	if s.position >= 0 {
		header.Set("Last-Event-ID", strconv.FormatInt(s.position, 10))
	}
	response, err := c.send(ctx, http.MethodGet, "/api/v1/watch", header, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if !strings.HasPrefix(response.Header.Get("Content-Type"), eventStreamType) {
		return fmt.Errorf("%s does not answer as gms does", c.url)
	}
	s.connected = true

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
	if id, err := strconv.ParseInt(fields["id"], 10, 64); err == nil {
		s.position = id
	}
	if fields["data"] != "" {
		event := Event{Reset: fields["event"] == "reset"}
		err := json.Unmarshal([]byte(fields["data"]), &event)
		s.stopped = !s.yield(event, err) || err != nil
	}
}

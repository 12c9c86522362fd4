package client

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/uri/canonical"
)

const suspensionsAUID = "io.github.mcx-gms.suspension"

// backlog is what a Mirror has heard of, and has yet to fetch. Many events of one group make one entry.
type backlog struct {
	// everything asks for the list of groups, every table and the suspensions.
	everything  bool
	suspensions bool
	groups      map[string]groupNews
	// checkpoint is the last that the stream gave. The mirror has reached it once the rest is fetched.
	checkpoint checkpoint
}

// groupNews is what a group's last event said.
type groupNews int

const (
	groupChanged groupNews = iota
	groupRemoved
)

func (b *backlog) add(e Event) {
	switch {
	case e.Reset:
		// After a database restore, the revisions that came before it mean nothing.
		b.everything, b.checkpoint = true, checkpoint{}
	case e.Group != "" && e.Removed:
		b.groups[canonical.Of(e.Group)] = groupRemoved
	case e.Group != "":
		b.groups[canonical.Of(e.Group)] = groupChanged
	}
	// A token without the configuration scope hears of a suspension only as a change of decisions.
	if e.Decisions || strings.HasPrefix(e.Document, suspensionsAUID+"/") {
		b.suspensions = true
	}
}

// report makes a change under the lock, and has keepFetching look at the backlog.
func (m *Mirror) report(change func()) {
	m.mu.Lock()
	change()
	m.mu.Unlock()
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// keepFollowing turns the stream into the backlog. It never waits for a fetch.
func (m *Mirror) keepFollowing(ctx context.Context) {
	var retry backoff
	// Only a checkpoint is a safe place to resume: a token that has lost its role moves on without the events.
	resumeAt := ""
	for {
		var malformed error
		s := stream{position: resumeAt}
		s.opened = func() {
			// The load starts after the stream, so that no change falls between the two.
			m.report(func() { m.backlog.everything = m.backlog.everything || resumeAt == "" })
		}
		s.yield = func(e Event, err error) bool {
			if malformed = err; err == nil {
				m.report(func() { m.backlog.add(e) })
			}
			return true
		}
		s.upToDate = func() {
			resumeAt, retry = s.position, backoff{}
			number, _, _ := strings.Cut(s.position, ".")
			revision, _ := strconv.ParseInt(number, 10, 64) // 0 claims nothing
			reached := checkpoint{reached: true, at: m.now(), revision: revision}
			m.report(func() { m.backlog.checkpoint, m.streamErr = reached, nil })
		}
		err := s.follow(ctx, m.client)
		if ctx.Err() != nil {
			return
		}
		if malformed != nil {
			err = malformed
		}
		m.report(func() { m.streamErr = fmt.Errorf("following the changes: %w", err) })
		retry.wait(ctx)
	}
}

// backoff spaces out retries: at first by little, and at most by a second.
type backoff struct{ pause time.Duration }

func (b *backoff) wait(ctx context.Context) {
	b.pause = min(max(2*b.pause, 20*time.Millisecond), time.Second)
	select {
	case <-ctx.Done():
	case <-time.After(b.pause - rand.N(b.pause/2)):
	}
}

package server

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

const overloadLineGap = 10 * time.Second

// overloadLimiter passes one line about overload in each overloadLineGap, and all other lines.
type overloadLimiter struct {
	slog.Handler
	lines *overloadLines
}

// overloadLines is shared by the loggers that derive from one.
type overloadLines struct {
	mu      sync.Mutex
	next    time.Time
	omitted int
}

func limitOverloadLines(log *slog.Logger) *slog.Logger {
	return slog.New(overloadLimiter{log.Handler(), &overloadLines{}})
}

func (h overloadLimiter) Handle(ctx context.Context, record slog.Record) error {
	if record.Message == refusal.OverloadMessage {
		omitted, admitted := h.lines.admit(record.Time)
		if !admitted {
			return nil
		}
		record.AddAttrs(slog.Int("omitted", omitted))
	}
	return h.Handler.Handle(ctx, record)
}

func (h overloadLimiter) WithAttrs(attributes []slog.Attr) slog.Handler {
	return overloadLimiter{h.Handler.WithAttrs(attributes), h.lines}
}

func (h overloadLimiter) WithGroup(name string) slog.Handler {
	return overloadLimiter{h.Handler.WithGroup(name), h.lines}
}

// admit reports whether a line may be written, and if so how many were omitted since the last one.
func (l *overloadLines) admit(now time.Time) (omitted int, admitted bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if now.Before(l.next) {
		l.omitted++
		return 0, false
	}
	omitted = l.omitted
	l.next, l.omitted = now.Add(overloadLineGap), 0
	return omitted, true
}

// RecordOverload moves the request's own line to the debug level.
func (s *statusRecorder) RecordOverload() { s.overloaded = true }

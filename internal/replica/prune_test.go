package replica

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pruneFor runs the loop for a time on the fake clock, stops it, and returns what it logged.
// It returns only if the loop ends.
func pruneFor(ctx context.Context, duration, retention time.Duration, deleteBefore func(context.Context, time.Time) error) string {
	ctx, stop := context.WithTimeout(ctx, duration)
	defer stop()
	var logged strings.Builder
	pruneLog(ctx, deleteBefore, Config{Retention: retention, Now: time.Now, Log: slog.New(slog.NewTextHandler(&logged, nil))})
	return logged.String()
}

func TestPruningRunsAtOnceAndThenEveryTenthOfTheRetention(t *testing.T) {
	for _, c := range []struct {
		name              string
		retention, period time.Duration
	}{
		{"a tenth", time.Hour, 6 * time.Minute},
		{"at least a second apart", time.Nanosecond, time.Second},
		{"at most an hour apart", 90 * 24 * time.Hour, time.Hour},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				started, duration := time.Now(), 2*c.period+c.period/2
				var runs []time.Duration
				logged := pruneFor(t.Context(), duration, c.retention, func(_ context.Context, cutoff time.Time) error {
					runs = append(runs, time.Since(started))
					if age := time.Since(cutoff); age != c.retention {
						t.Errorf("the cutoff is %v ago, want %v", age, c.retention)
					}
					return nil
				})
				if want := []time.Duration{0, c.period, 2 * c.period}; !slices.Equal(runs, want) || logged != "" {
					t.Errorf("it ran at %v and logged %q; want %v and nothing", runs, logged, want)
				}
				if stopped := time.Since(started); stopped != duration {
					t.Errorf("it stopped after %v, want %v", stopped, duration)
				}
			})
		})
	}
}

func TestPruningLogsAFailureAndGoesOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		runs := 0
		logged := pruneFor(t.Context(), 15*time.Minute, time.Hour, func(context.Context, time.Time) error {
			runs++
			if runs == 1 {
				return errors.New("the disk is full")
			}
			return nil
		})
		if runs != 3 || strings.Count(logged, "level=WARN") != 1 || !strings.Contains(logged, "the disk is full") {
			t.Errorf("it ran %d times and logged %q; want 3 times and one warning with the cause", runs, logged)
		}
	})
}

func TestPruningThatIsStoppedInADeletionLogsNoFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		runs := 0
		logged := pruneFor(t.Context(), time.Minute, time.Hour, func(ctx context.Context, _ time.Time) error {
			runs++
			<-ctx.Done()
			return ctx.Err()
		})
		if runs != 1 || logged != "" {
			t.Errorf("it ran %d times and logged %q; want once and nothing", runs, logged)
		}
	})
}

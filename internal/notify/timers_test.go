package notify_test

import (
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/notify/sipevent"
)

const (
	second   = time.Second
	timedOut = "terminated;reason=timeout"
)

func TestTheFirstChangeIsSentAtOnce(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		before, r := f.rename("Before"), f.newRadio()
		r.subscribe(time.Minute)
		r.notifiedAt(0).hasState("active;expires=60").says(before)

		// The NOTIFY that answers a SUBSCRIBE starts no interval.
		after := f.rename("After")
		r.notifiedAt(0).reportsChange(before, after)

		// Nor does a change wait once the interval has passed.
		r.hearsNothingUntil(interval + second)
		later := f.rename("Later")
		r.notifiedAt(interval+second).reportsChange(after, later)
	})
}

// RFC 5875 §4.10.
func TestChangesWithinTheIntervalAreMerged(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.subscribe(time.Minute)
		r.notifiedAt(0)
		sent := f.rename("Sent")
		r.notifiedAt(0)

		f.advanceTo(1 * second)
		f.rename("Skipped")
		f.advanceTo(4 * second)
		merged := f.rename("Merged")
		r.notifiedAt(interval).reportsChange(sent, merged)

		next := f.rename("In the next interval")
		r.notifiedAt(2*interval).reportsChange(merged, next)
		r.hearsNothingUntil(4 * interval)
	})
}

// RFC 6665 §4.2.1.2.
func TestARefreshDoesNotWaitForTheInterval(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.subscribe(time.Minute)
		r.notifiedAt(0)
		sent := f.rename("Sent")
		r.notifiedAt(0)
		held := f.rename("Held back")

		r.hearsNothingUntil(second)
		r.subscribe(time.Minute)
		r.notifiedAt(second).reportsChange(sent, held)
		r.hearsNothingUntil(2 * interval)
	})
}

func TestAFailedNotifyIsRetriedThreeTimesWithDoublingWaits(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		etag, r := f.rename("Unheard"), f.newRadio()
		for range 4 {
			r.answers <- sipevent.Answer{Status: 500}
		}
		r.subscribe(time.Minute)
		for _, at := range []time.Duration{0, 1 * second, 3 * second, 7 * second} {
			r.notifiedAt(at).says(etag)
		}
		r.hearsNothingUntil(20 * second)
		r.subscriptionIsGone()
		if stats := r.notifier.Stats(); stats.Dropped != 1 || stats.Subscriptions != 0 {
			t.Errorf("the figures are %+v, want one dropped and none left", stats)
		}
	})
}

func TestASuccessResetsTheCountOfFailures(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		before, r := f.rename("Before"), f.newRadio()
		r.answers <- sipevent.Answer{Status: 500}
		r.answers <- sipevent.Answer{Status: 500}
		r.subscribe(time.Minute)
		r.notifiedAt(0)
		r.notifiedAt(1 * second)
		r.notifiedAt(3 * second)

		// Four failures in a row would end the subscription. A retried change also waits for the interval.
		r.answers <- sipevent.Answer{Status: 500}
		r.answers <- sipevent.Answer{Status: 500}
		after := f.rename("After")
		for i := range 3 {
			r.notifiedAt(3*second+time.Duration(i)*interval).reportsChange(before, after)
		}
	})
}

func TestRetryAfterIsObeyedAndCountsAsNoFailure(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		etag, r := f.rename("Awaited"), f.newRadio()
		const busyAnswers, wait = 5, 3 * second // the fourth failure would end the subscription
		for range busyAnswers {
			r.answers <- sipevent.Answer{Status: 503, RetryAfter: wait}
		}
		r.subscribe(time.Minute)
		for i := range busyAnswers + 1 {
			r.notifiedAt(time.Duration(i) * wait).says(etag)
		}
		r.hearsNothingUntil(25 * second)
		r.subscribe(time.Minute)
	})
}

// RFC 6665 §4.2.2.
func TestAnEndingStatusOverridesRetryAfter(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.answers <- sipevent.Answer{Status: 480, RetryAfter: second}
		r.subscribe(time.Minute)
		r.notifiedAt(0)
		r.hearsNothingUntil(5 * second)
		r.subscriptionIsGone()
	})
}

func TestRetryAfterDoesNotPostponeExpiry(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.answers <- sipevent.Answer{Status: 503, RetryAfter: 24 * time.Hour}
		r.subscribe(9 * second)
		r.notifiedAt(0)
		r.notifiedAt(9 * second).hasState(timedOut)
	})
}

// RFC 6665 §4.2.1.4.
func TestASubscriptionEndsWhenItExpires(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.subscribe(9 * second)
		r.notifiedAt(0).hasState("active;expires=9")
		r.notifiedAt(9 * second).hasState(timedOut)
		r.subscriptionIsGone()
		f.rename("Too late")
		r.hearsNothingUntil(20 * second)
	})
}

func TestARefreshSetsANewExpiry(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.subscribe(9 * second)
		r.notifiedAt(0)

		r.hearsNothingUntil(8 * second)
		r.subscribe(time.Minute)
		r.notifiedAt(8 * second).hasState("active;expires=60")

		r.hearsNothingUntil(12 * second)
		r.subscribe(3 * second)
		r.notifiedAt(12 * second).hasState("active;expires=3")
		r.notifiedAt(15 * second).hasState(timedOut)
	})
}

func TestASubscriptionDoesNotOutliveItsToken(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		r := f.newRadio()
		r.useTokenFor(15 * second)
		if got := r.ask(groupPath, time.Hour); got != (response{200, 15 * second}) {
			t.Fatalf("a token for 15 s got %+v", got)
		}
		r.notifiedAt(0)

		r.hearsNothingUntil(5 * second)
		r.token = ""
		if got := r.ask(groupPath, time.Hour); got != (response{200, 10 * second}) {
			t.Fatalf("5 s later, a refresh with no token got %+v", got)
		}
		r.notifiedAt(5 * second)
		if last := r.notifiedAt(15 * second).hasState(timedOut); last.Body != "" {
			t.Errorf("after the token expired, the NOTIFY has a body:\n%s", last.Body)
		}
	})
}

// RFC 4745 §7.3. No document is written at either boundary.
func TestTheViewChangesWhenARulesValidityStartsAndEnds(t *testing.T) {
	onFakeClock(t, func(t *testing.T, f *fixture) {
		f.limitRuleTo(7*second, 19*second)
		r := f.newRadio()
		colleaguesEntry := groupPath + "/~~/group/list-service/list/entry%5B@uri=%22" + colleague + "%22%5D"
		if got := r.ask(colleaguesEntry, time.Minute); got.status != 200 {
			t.Fatalf("the SUBSCRIBE got %d", got.status)
		}
		r.notifiedAt(0)
		r.notifiedAt(7 * second).says(`exists="true"`)
		r.notifiedAt(19 * second).says(`exists="false"`)
		r.hearsNothingUntil(25 * second)
	})
}

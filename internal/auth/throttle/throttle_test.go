package throttle

import (
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
)

const megabyte = 1 << 20

func named(name string, roles auth.Roles) auth.Identity {
	return auth.Identity{IDs: []string{"sip:" + name + "@example.org"}, Roles: roles}
}

// admitted counts how many of 1,000 attempts pass.
func admitted(t *testing.T, attempt func() error) (n int) {
	t.Helper()
	for range 1000 {
		if err := attempt(); err == nil {
			n++
		} else if !errors.Is(err, refusal.TooMany) {
			t.Fatal(err)
		}
	}
	return n
}

func TestAUserHasItsRateAndTenSecondsInHand(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits := New(5, megabyte)
		expect := func(what string, want int, who auth.Identity) {
			t.Helper()
			if got := admitted(t, func() error { return limits.Admit(t.Context(), who) }); got != want {
				t.Errorf("%s: %d were admitted, want %d", what, got, want)
			}
		}
		if got := admitted(t, func() error { return limits.AdmitRefresh(named("ann", 0)) }); got != 50 {
			t.Errorf("%d refreshes were admitted, want 50", got)
		}
		expect("at first, whatever was refreshed", 50, named("ann", 0))
		time.Sleep(2 * time.Second)
		expect("two seconds later", 10, named("ann", 0))
		time.Sleep(time.Hour)
		expect("an hour later", 50, named("ann", 0))
		expect("another user", 50, named("bob", auth.Regroup))
		expect("a server", 1000, named("ann", auth.Server))
		expect("an administrator", 1000, named("ann", auth.Admin))
		limits = New(math.MaxInt, megabyte)
		expect("with the highest rate", 1000, named("ann", 0))
		limits = New(0, megabyte)
		expect("with no rate", 1000, named("ann", 0))
	})
}

// upload is a body that is being read. A stalled one gets all of its bytes, but no end.
type upload struct {
	*Body
	done chan error
}

func send(t *testing.T, limits *Throttle, who auth.Identity, size int, stalled bool) upload {
	var text io.Reader = strings.NewReader(strings.Repeat("x", size))
	if stalled {
		silence, end := io.Pipe()
		t.Cleanup(func() { _ = end.Close() })
		text = io.MultiReader(text, silence)
	}
	r, body := limits.Track(httptest.NewRequestWithContext(t.Context(), http.MethodPut, "/", text))
	u := upload{body, make(chan error, 1)}
	go func() {
		err := limits.Admit(r.Context(), who)
		if err == nil {
			_, err = io.ReadAll(r.Body)
		}
		u.done <- err
	}()
	synctest.Wait()
	return u
}

var errWaiting = errors.New("still waiting")

func (u upload) is(t *testing.T, want error) upload {
	t.Helper()
	synctest.Wait()
	got := errWaiting
	select {
	case got = <-u.done:
	default:
	}
	if !errors.Is(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	return u
}

func TestSlowSendersUseUpOnlyTheirOwnShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits, ann := New(0, megabyte), named("ann", 0)
		for range 3 {
			send(t, limits, ann, megabyte, true).is(t, errWaiting)
		}
		fourth := send(t, limits, ann, megabyte, false).is(t, nil)
		send(t, limits, ann, smallBody+1, false).is(t, refusal.TooMany).Release()
		send(t, limits, ann, smallBody, false).is(t, nil).Release()
		send(t, limits, named("bob", 0), megabyte, false).is(t, nil).Release()
		fourth.Release()
		send(t, limits, ann, megabyte, false).is(t, nil).Release()
	})
}

func TestAFullServerStillTakesEachUsersShareAndAdministrators(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits := New(0, megabyte)
		for i := range 12 {
			send(t, limits, named(fmt.Sprint("slow", i), 0), megabyte, true).is(t, errWaiting)
		}
		send(t, limits, named("ann", 0), ownShare+1, false).is(t, refusal.Unavailable).Release()
		send(t, limits, named("ann", 0), ownShare, false).is(t, nil).Release()
		send(t, limits, named("root", auth.Admin), 20*megabyte, false).is(t, nil).Release()
	})
}

func TestLargeBodiesTakeTurnsAndNoUserHasThemAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limits, ann := New(0, 16*megabyte), named("ann", 0)
		first := send(t, limits, ann, maxTurnWeight, false).is(t, nil)
		second := send(t, limits, ann, maxTurnWeight, false).is(t, errWaiting)
		bobs := send(t, limits, named("bob", 0), maxTurnWeight, false).is(t, nil)
		roots := send(t, limits, named("root", auth.Admin), maxTurnWeight, false).is(t, errWaiting)
		send(t, limits, ann, smallBody, false).is(t, nil)

		first.EndTurn()
		roots.is(t, nil)
		second.is(t, errWaiting)
		bobs.Release()
		second.is(t, nil)
	})
}

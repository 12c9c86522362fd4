//go:build unix

package e2e

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

// The crew is a protected group that one user stays in, while others come and go.
const soakCrew, soakStayer = "sip:crew@" + domain, "sip:stayer@" + domain

type keyRetirement string

const (
	byRemoval    keyRetirement = "a removal"
	bySuspension keyRetirement = "a suspension"
	byExpiry     keyRetirement = "an expiry"
	byRotation   keyRetirement = "a rotation"
)

var waysToRetireAKey = [...]keyRetirement{byRemoval, bySuspension, byExpiry, byRotation}

// soakLeavers has one user after another join the crew and leave it, faults or no faults.
// Once the leaving is acknowledged, no replica may hand out a key that was current before.
type soakLeavers struct {
	// ways has an administrator at each replica.
	ways    []client
	retired [len(waysToRetireAKey)]atomic.Int64
	// recent holds the last IDs of retired keys. Among thousands, a new ID of 28 bits might recur by chance.
	recent []string
}

func (site *soakSite) leavers(t *testing.T) *soakLeavers {
	l := &soakLeavers{}
	for _, r := range site.replicas {
		l.ways = append(l.ways, site.entrance(r, patience).asAdmin().with("Accept", "application/json"))
	}
	l.ways[0].put(inTree(admin, soakCrew), group{id: soakCrew, list: entries(soakStayer)}.String()).is(t, 201)
	return l
}

func (l *soakLeavers) work(ctx context.Context, t *testing.T) {
	// A group gets one key a second at most.
	for turn, pace := 0, time.Tick(time.Second); ctx.Err() == nil; turn++ {
		if err := l.joinAndLeave(ctx, turn); err != nil && ctx.Err() == nil {
			t.Error(err)
			return
		}
		select {
		case <-pace:
		case <-ctx.Done():
		}
	}
}

func (l *soakLeavers) joinAndLeave(ctx context.Context, turn int) error {
	kind := turn % len(waysToRetireAKey)
	way, user, writer := waysToRetireAKey[kind], fmt.Sprintf("sip:leaver-%d@%s", turn, domain), l.ways[turn%len(l.ways)]
	member := "/api/v1/groups/" + soakCrew + "/members/" + user
	write := func(method, address, body string, statuses ...int) error {
		a := persist(ctx, func() answer { return writer.sendJSON(method, address, body) })
		if !slices.Contains(statuses, a.status) {
			return fmt.Errorf("%s: status %d, want one of %v: %s", a.request, a.status, statuses, a.body)
		}
		return nil
	}
	if err := write("PUT", member, "{}", 200, 201); err != nil {
		return err
	}
	// Each replica now has this key at hand, and so has one to drop.
	var had []string
	for _, c := range l.ways {
		ids, err := l.currentKey(ctx, c)
		if err != nil {
			return err
		}
		had = append(had, ids...)
	}

	var err error
	switch way {
	case byRemoval:
		err = write("DELETE", member, "", 200, 204, 404) // 404 if an attempt in doubt was made
	case bySuspension:
		err = write("PUT", suspensionOf(user), "", 200)
	case byRotation:
		err = write("POST", "/api/v1/groups/"+soakCrew+"/keys", "", 200)
	case byExpiry:
		err = expire(ctx, writer, member)
	}
	if err != nil {
		return err
	}
	l.recent = append(l.recent[max(0, len(l.recent)-64):], had...)
	for i, c := range l.ways {
		if _, err := l.currentKey(ctx, c); err != nil {
			return fmt.Errorf("replica %d, after %s for %s: %w", i, way, user, err)
		}
		if a := objectFor(ctx, c, user); way != byRotation && userKeyID.MatchString(a.body) {
			return fmt.Errorf("after %s, replica %d hands a key to %s", way, i, user)
		}
	}
	l.retired[kind].Add(1)
	return write("DELETE", member, "", 200, 204, 404)
}

// expire gives a member an end, and waits until that has come.
func expire(ctx context.Context, c client, member string) error {
	for {
		end := time.Now().Add(1200 * time.Millisecond).Truncate(time.Second)
		a := persist(ctx, func() answer { return c.sendJSON("PUT", member, `{"until": "`+end.Format(time.RFC3339)+`"}`) })
		if a.status/100 == 2 {
			time.Sleep(time.Until(end))
			return nil
		}
		if time.Now().Before(end) || ctx.Err() != nil { // otherwise a fault has let the end pass before the write
			return fmt.Errorf("%s: status %d: %s", a.request, a.status, a.body)
		}
	}
}

var (
	listedKeyID   = regexp.MustCompile(`"id": ?"(\w{8})"`)
	notifiedKeyID = regexp.MustCompile(`GKTP id="(\w{8})"`)
	// A message's second four bytes are the GUK-ID, by which its recipient knows the key (TS 33.180 annex E).
	userKeyID = regexp.MustCompile(`"MediaProtectionMaterial": ?"\w{8}(\w{8})`)
)

// currentKey returns the IDs of the key that a replica lists first, and of the one that it hands to the stayer. Neither may be retired.
func (l *soakLeavers) currentKey(ctx context.Context, c client) (ids []string, err error) {
	var handed []string
	// An object comes without a key if none can be had just then.
	for deadline := time.Now().Add(patience); handed == nil; time.Sleep(10 * time.Millisecond) {
		a := objectFor(ctx, c, soakStayer)
		handed = userKeyID.FindStringSubmatch(a.body)
		if handed == nil && (a.status != http.StatusOK || time.Now().After(deadline)) {
			return nil, fmt.Errorf("%s: status %d, and no key: %.500s", a.request, a.status, a.body)
		}
	}
	a := persist(ctx, func() answer { return c.get("/api/v1/groups/" + soakCrew + "/keys") })
	listed := listedKeyID.FindStringSubmatch(a.body)
	if listed == nil {
		return nil, fmt.Errorf("%s: status %d, and no key: %.500s", a.request, a.status, a.body)
	}
	ids = []string{"GUK-ID " + handed[1], "GMK-ID " + listed[1]}
	for _, id := range ids {
		if slices.Contains(l.recent, id) {
			return nil, fmt.Errorf("the retired key with the %s is current", id)
		}
	}
	return ids, nil
}

func objectFor(ctx context.Context, c client, user string) answer {
	return persist(ctx, func() answer { return c.get(managed(byID(soakCrew)) + "?user=" + user) })
}

// persist repeats a request until it gets an answer other than 503, or ctx ends.
func persist(ctx context.Context, send func() answer) answer {
	for ctx.Err() == nil {
		if a := send(); a.err == nil && a.status != http.StatusServiceUnavailable {
			return a
		}
		time.Sleep(50 * time.Millisecond)
	}
	return answer{err: ctx.Err()}
}

// awaitEveryWay keeps the check from passing for want of anything to check.
func (l *soakLeavers) awaitEveryWay(t *testing.T) {
	t.Helper()
	for i, way := range waysToRetireAKey {
		eventually(t, "a key is retired by "+string(way), func() bool { return t.Failed() || l.retired[i].Load() > 0 })
	}
}

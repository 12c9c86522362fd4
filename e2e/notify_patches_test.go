package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestChangesMadeMeanwhileAreToldAsTheModeSays(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	for _, mode := range []string{"no-patching", "xcap-patching", "aggregate"} {
		t.Run(mode, func(t *testing.T) {
			id, c := groupOf(t), s.as(userA)
			address, first := byID(id), s.createOpen(t, id)
			r, witness, local := c.radio(t, "tcp").inMode(mode), c.radio(t, "tcp"), c.copyOf(t, address)
			witness.subscribe(address)
			r.ask(listOf(address)).is(t, 200)
			held := r.hold().tells(t, change{address, "", first}).hasNoPatch(t)
			second := s.rename(t, id, "Second")
			witness.next()
			third := s.as(owner).put(address+entryOf(userC), entries(userC)).is(t, 201).etag()
			witness.next()
			held.respond(t, "200 OK")

			switch n := r.next(); mode {
			case "no-patching":
				n.tells(t, change{address, first, third}).hasNoPatch(t)
			case "xcap-patching":
				local.apply(t, n.tells(t, change{address, first, second}, change{address, second, third})).equals(t, c.copyOf(t, address))
			case "aggregate":
				local.apply(t, n.tells(t, change{address, first, third})).equals(t, c.copyOf(t, address))
			}
		})
	}
}

// A notifier may fall back on a simpler mode, but never aggregate unasked (RFC 5875 §4.7).
func TestTooManyChangesForAPatchEachComeAsETags(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--notify-interval", "10m")
	c, address := s.as(userA), byID(fire)
	s.createOpen(t, fire)
	stepwise, summed := c.radio(t, "tcp").inMode("xcap-patching"), c.radio(t, "tcp").inMode("aggregate")
	stepwise.subscribe(address)
	summed.subscribe(address)
	// After this change, the interval holds back the rest until a refresh.
	first := s.rename(t, fire, "First")
	stepwise.next()
	summed.next()

	local, last := c.copyOf(t, address), first
	for i := range 65 {
		last = s.rename(t, fire, fmt.Sprint("Name ", i))
	}
	stepwise.subscribe(address).tells(t, change{address, first, last}).hasNoPatch(t)
	local.apply(t, summed.subscribe(address)).equals(t, c.copyOf(t, address))

	// Patches resume afterwards.
	s.rename(t, fire, "Last")
	local.apply(t, stepwise.subscribe(address)).equals(t, c.copyOf(t, address))
}

func TestEachSubscribeSetsTheModeForLaterNotifys(t *testing.T) {
	t.Parallel()
	// The interval holds back the second change until a refresh asks for it.
	s := onSQLite(t).startSIP(t, "--notify-interval", "10m")
	c, address := s.as(userA), byID(fire)
	first, r := s.createOpen(t, fire), c.radio(t, "tcp").inMode("aggregate")

	// With no parameter it is no-patching (RFC 5875 §4.3).
	r.subscribe(address)
	r.ask("", "Event: xcap-diff").is(t, 200)
	r.next()
	second := s.rename(t, fire, "Second")
	r.next().tells(t, change{address, first, second}).hasNoPatch(t)

	// A new mode does not apply to the NOTIFY that follows at once (§4.7).
	third := s.rename(t, fire, "Third")
	r.subscribe(address).tells(t, change{address, second, third}).hasNoPatch(t)
	local := c.copyOf(t, address)
	s.rename(t, fire, "Fourth")
	local.apply(t, r.subscribe(address)).equals(t, c.copyOf(t, address))
}

// editAtRandom makes one change to the guarded group, which keeps users A and B.
func editAtRandom(t *testing.T, c client, random *rand.Rand, serial int) {
	t.Helper()
	address := byID(fire)
	current := c.get(address)
	others := slices.DeleteFunc(current.members(t), func(user string) bool { return user == userA || user == userB })
	anyone := append(others, userA, userB)[random.IntN(len(others)+2)]
	var a answer
	switch kind := random.IntN(6); {
	case kind == 0 && len(others) > 0:
		a = c.delete(address + entryOf(others[random.IntN(len(others))]))
	case kind == 1:
		a = c.put(address+entryOf(anyone)+"/mcpttgi:user-priority", setting("user-priority", fmt.Sprint(serial)))
	case kind == 2:
		a = c.put(address+entryOf(userB), fmt.Sprintf("<entry uri='%s' xmlns:y='urn:y' y:n='%d'>\n<y:note><![CDATA[<é>]]><plain xmlns=''/></y:note></entry>", userB, serial))
	case kind == 3:
		a = c.put(address, strings.Replace(current.body, "<list>", fmt.Sprintf("<list>\r\n\t<!-- %d -->%s", serial, entries(numbered(serial))), 1))
	default:
		a = c.put(address+entryOf(numbered(serial)), entries(numbered(serial)))
	}
	if a.status != 201 {
		a.is(t, 200)
	}
}

func TestPatchesTurnTheOldViewIntoTheNew(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		type follower struct {
			client
			radio *radio
			local *localCopy
		}
		s.create(t, guarded())
		var followers []follower
		for _, user := range []string{userA, userB} {
			for _, mode := range []string{"xcap-patching", "aggregate"} {
				f := follower{s.as(user), s.as(user).radio(t, "tcp").inMode(mode), s.as(user).copyOf(t, byID(fire))}
				f.radio.subscribe(byID(fire)).tells(t, change{byID(fire), "", f.local.etag})
				followers = append(followers, f)
			}
		}
		random := rand.New(rand.NewPCG(5261, 5875))
		for round := range 15 {
			for i := range 1 + random.IntN(4) {
				editAtRandom(t, s.as(owner), random, 4*round+i)
			}
			s.rename(t, fire, fmt.Sprint("Round ", round))
			for _, f := range followers {
				want := f.copyOf(t, byID(fire))
				for f.local.etag != want.etag {
					n := f.radio.next()
					if f.token() == s.as(userB).token() && strings.Contains(n.body, "sip:member-") {
						t.Fatalf("a patch shows user B another member:\n%s", n.body)
					}
					f.local.apply(t, n)
				}
				f.local.equals(t, want)
			}
		}
	}, "--sip-listen", "127.0.0.1:0", "--notify-interval", "1ms")
}

func TestANotifyTooLargeForUDP(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	c := s.as(userA)
	subscribed := func(t *testing.T, r *radio) (id, etag string) {
		id = groupOf(t)
		etag = s.createOpen(t, id)
		r.inMode("aggregate").subscribe(byID(id))
		return id, etag
	}
	t.Run("goes by TCP", func(t *testing.T) {
		r := c.radio(t, "udp").acceptingTCP()
		id, _ := subscribed(t, r)
		local := c.copyOf(t, byID(id))
		s.rename(t, id, strings.Repeat("long ", 400))
		n := r.next().cameBy(t, "tcp")
		n.hasHeader(t, "Via", "SIP/2.0/TCP") // RFC 3261 §18.1.1
		local.apply(t, n).equals(t, c.copyOf(t, byID(id)))
	})
	t.Run("or with ETags alone", func(t *testing.T) {
		r := c.radio(t, "udp")
		id, first := subscribed(t, r)
		second := s.rename(t, id, strings.Repeat("long ", 400))
		r.next().cameBy(t, "udp").isActive(t).tells(t, change{byID(id), first, second}).hasNoPatch(t)
	})
	t.Run("or ends the subscription", func(t *testing.T) {
		id, r := groupOf(t), c.radio(t, "udp")
		s.createOpen(t, id)
		r.subscribe(byID(id) + inService + "/display-name").isActive(t)
		s.rename(t, id, strings.Repeat("long ", 14_000))
		r.next().ends(t, "rejected")
	})
	t.Run("and over 32 KiB has no patch", func(t *testing.T) {
		r := c.radio(t, "tcp")
		id, first := subscribed(t, r)
		second := s.rename(t, id, strings.Repeat("long ", 7000))
		r.next().tells(t, change{byID(id), first, second}).hasNoPatch(t)
	})
}

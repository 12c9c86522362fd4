//go:build unix

package e2e

import (
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"
)

const (
	briefly = 2 * hastyTimeout
	// pastTimeouts outlasts the server's bounds on a read, on a step of a write, and on holding the lock.
	pastTimeouts = 22 * time.Second

	// commitMessage is COMMIT in PostgreSQL's protocol, as a simple query.
	commitMessage = "Q\x00\x00\x00\x0bcommit\x00"
)

var (
	beforeWrite  = proxyMoment{request: "PUT /"}
	afterWrite   = proxyMoment{request: "PUT /", answered: true}
	afterRegroup = proxyMoment{request: "POST /", answered: true}
	afterLock    = proxyMoment{request: "INSERT INTO changes", answered: true}
	beforeCommit = proxyMoment{request: commitMessage}
	afterCommit  = proxyMoment{request: commitMessage, answered: true}
)

// soakFault breaks something, and mends it before it returns.
type soakFault struct {
	name   string
	inject func(victim *soakReplica)
}

// faults returns those that can befall the site. The long ones outlast the server's timeouts.
func (s *soakRun) faults(t *testing.T) (brief, long []soakFault) {
	stall := func(p *faultyProxy, moment proxyMoment, meanwhile func()) {
		p.stallAt(t, moment)
		meanwhile()
		p.resume()
	}
	pause := func(r *soakReplica, meanwhile func()) {
		r.process.signal(t, syscall.SIGSTOP)
		meanwhile()
		r.process.signal(t, syscall.SIGCONT)
	}
	pauseWithLock := func(r *soakReplica, meanwhile func()) {
		r.back.stallAt(t, afterLock)
		pause(r, func() { r.back.resume(); meanwhile() })
	}
	aMoment := func() { time.Sleep(briefly) } // the length of a fault, and no wait for anything
	// However long one replica is away, and whatever it holds, the others carry on.
	anAgeWithout := func(r *soakReplica) func() {
		return func() {
			over := time.After(pastTimeouts)
			s.awaitService(t, slices.DeleteFunc(slices.Clone(s.replicas), func(other *soakReplica) bool { return other == r }))
			<-over
		}
	}
	// A hasty client may have left before the verdict, and then the cut is made again.
	cutCommit := func(r *soakReplica, moment proxyMoment) {
		recent := s.history.fromNow()
		eventually(t, "a client is told that its write was not confirmed", func() bool {
			stall(r.back, moment, r.back.cut)
			s.awaitService(t, s.replicas)
			return slices.ContainsFunc(recent(), func(o soakOperation) bool { return o.doubt == doubtUnconfirmed })
		})
	}

	brief = []soakFault{
		{"kill", func(r *soakReplica) { r.kill(t); s.revive(t, r) }},
		{"pause", func(r *soakReplica) { pause(r, aMoment) }},
		{"cut clients before a write's answer", func(r *soakReplica) { stall(r.front, afterWrite, r.front.cut) }},
		{"cut clients before a regroup's answer", func(r *soakReplica) { stall(r.front, afterRegroup, r.front.cut) }},
		{"stall clients", func(r *soakReplica) { stall(r.front, beforeWrite, aMoment) }},
	}
	long = []soakFault{
		{"long pause", func(r *soakReplica) { pause(r, anAgeWithout(r)) }},
		{"long stall of clients", func(r *soakReplica) { stall(r.front, beforeWrite, anAgeWithout(r)) }},
	}
	if s.cluster == nil {
		return brief, long
	}
	brief = append(brief, []soakFault{
		{"crash PostgreSQL", func(*soakReplica) { s.cluster.Stop(t); s.cluster.Start(t) }},
		{"crash PostgreSQL and promote the standby", func(r *soakReplica) {
			r.back.stallAt(t, afterCommit) // so that a write is in doubt
			s.cluster.Stop(t)
			r.back.cut()
			s.promote(t)
			s.replaceOldPrimary(t)
		}},
		{"kill with the lock", func(r *soakReplica) { r.back.stallAt(t, afterLock); r.kill(t); r.back.cut(); s.revive(t, r) }},
		{"pause with the lock", func(r *soakReplica) { pauseWithLock(r, aMoment) }},
		{"cut the database", func(r *soakReplica) { r.back.cut() }},
		{"cut the database before a COMMIT", func(r *soakReplica) { cutCommit(r, beforeCommit) }},
		{"cut the database before a COMMIT's answer", func(r *soakReplica) { cutCommit(r, afterCommit) }},
		{"stall the database", func(r *soakReplica) { r.back.stall(); aMoment(); r.back.resume() }},
	}...)
	long = append(long, []soakFault{
		{"silence PostgreSQL and promote the standby", func(*soakReplica) {
			for _, r := range s.replicas {
				r.back.stall()
			}
			s.promote(t)
			s.awaitService(t, s.replicas)
			s.replaceOldPrimary(t)
		}},
		{"long pause with the lock", func(r *soakReplica) { pauseWithLock(r, anAgeWithout(r)) }},
		{"long stall before a COMMIT", func(r *soakReplica) { stall(r.back, beforeCommit, anAgeWithout(r)) }},
		{"long stall before a COMMIT's answer", func(r *soakReplica) { stall(r.back, afterCommit, anAgeWithout(r)) }},
	}...)
	return brief, long
}

// scheduleFaults deals from shuffled decks, so that no kind is left out by chance.
// Once each brief kind has had a turn, every twentieth fault is a long one.
func scheduleFaults(random *rand.Rand, count int, brief, long []soakFault) (schedule []soakFault) {
	dealer := func(kinds []soakFault) func() soakFault {
		var deck []int
		return func() soakFault {
			if len(deck) == 0 {
				deck = random.Perm(len(kinds))
			}
			top := deck[0]
			deck = deck[1:]
			return kinds[top]
		}
	}
	nextBrief, nextLong := dealer(brief), dealer(long)
	for i := range max(count, len(brief)) {
		next := nextBrief
		if i >= len(brief) && (i-len(brief))%20 == 0 {
			next = nextLong
		}
		schedule = append(schedule, next())
	}
	return schedule
}

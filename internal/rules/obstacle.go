package rules

import (
	"slices"
	"time"
)

// Obstacle is why a condition can never hold for a member.
type Obstacle int

// The obstacles.
const (
	// Unmeetable is a condition that is unknown, or that no request here meets.
	Unmeetable Obstacle = iota + 1
	// Inverted is a validity none of whose periods starts before it ends.
	Inverted
	// Expired is a validity whose periods are over.
	Expired
	// NoSuchMember is an identity that covers no member.
	NoSuchMember
	// NoSuchService is a service or media list that admits none of the group's services.
	NoSuchService
	// NoList is an external-list that names no list.
	NoList
	// NobodyElse is an other-identity beside an is-list-member, which covers every member.
	NobodyElse
)

// Prospect is what a group's own document shows, without the lists and constituents on a server.
type Prospect struct {
	Services Services
	// Members holds all of a member's canonical IDs under each of them. Open says that lists or constituents may add members.
	Members map[string][]string
	Open    bool
	Now     time.Time
}

// Obstacle returns why a rule can never apply from now on, and the index of the
// condition at fault. It is 0 if the rule may apply.
func (set *Ruleset) Obstacle(r Rule, p Prospect) (obstacle Obstacle, at int) {
	for i, c := range r.conditions {
		if obstacle := set.obstacleTo(c, p); obstacle != 0 {
			return obstacle, i
		}
		if admitted, ok := c.(serviceList); ok {
			p.Services &= Services(admitted)
		}
	}
	return 0, 0
}

// Services returns those that a rule's conditions admit.
func (r Rule) Services() Services {
	services := AllServices
	for _, c := range r.conditions {
		if admitted, ok := c.(serviceList); ok {
			services &= Services(admitted)
		}
	}
	return services
}

func (set *Ruleset) obstacleTo(c condition, p Prospect) Obstacle {
	switch c := c.(type) {
	case never:
		return Unmeetable
	case validity:
		return c.obstacle(p.Now)
	case identity:
		if !p.Open && !c.coversAny(p.Members) {
			return NoSuchMember
		}
	case serviceList:
		if Services(c)&p.Services == 0 {
			return NoSuchService
		}
	case externalList:
		if len(c) == 0 {
			return NoList
		}
	case otherIdentity:
		for _, r := range set.Rules {
			if slices.ContainsFunc(r.conditions, func(c condition) bool { _, ok := c.(listMember); return ok }) {
				return NobodyElse
			}
		}
	}
	return 0
}

func (c identity) coversAny(members map[string][]string) bool {
	for id := range c.ones {
		if members[id] != nil {
			return true
		}
	}
	for _, m := range c.manies {
		for _, ids := range members {
			if m.covers(ids) {
				return true
			}
		}
	}
	return false
}

func (c validity) obstacle(now time.Time) Obstacle {
	var obstacle Obstacle
	for _, p := range c {
		switch {
		case p.from.IsZero() || p.until.IsZero(): // not a time, which the schema reports
			return 0
		case !p.from.Before(p.until):
			obstacle = max(obstacle, Inverted)
		case now.Before(p.until):
			return 0
		default:
			obstacle = Expired
		}
	}
	return obstacle
}

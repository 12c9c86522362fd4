package client

import "encoding/json"

// Summary is what a list says of a group.
type Summary struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Owner is shown to the owner, servers and administrators.
	Owner string `json:"owner,omitempty"`
	// Services are mcptt, mcvideo and mcdata.
	Services []string `json:"services"`
	// MemberCount counts the entries that the caller may see.
	MemberCount int `json:"memberCount"`
	// EffectiveMemberCount counts the members of a temporary group that the caller
	// may see. It is nil for any other group.
	EffectiveMemberCount *int `json:"effectiveMemberCount,omitempty"`
	Disabled             bool `json:"disabled,omitempty"`
	// RegroupedInto is the temporary group that this one is part of.
	RegroupedInto string `json:"regroupedInto,omitempty"`
	// Constituents are the groups that a temporary one is made of.
	Constituents []string `json:"constituents,omitempty"`
	// Until is when a temporary group ends, if it does.
	Until End    `json:"until,omitzero"`
	ETag  string `json:"etag"`
}

// Group is a group as the caller may see it.
type Group struct {
	Summary
	Members []Member `json:"members"`
	// Lists are the addresses of external lists, whose users are members too.
	Lists    []string `json:"lists,omitempty"`
	Rules    []Rule   `json:"rules"`
	Settings Settings `json:"settings"`
}

// Settings are values by their element names. In a change, null removes one.
type Settings map[string]json.RawMessage

// GroupChange changes the parts that it has, and no others.
type GroupChange struct {
	Name     *string  `json:"name,omitempty"`
	Services []string `json:"services,omitzero"`
	// Members, Lists and Rules each become the group's whole set.
	Members  []Member `json:"members,omitzero"`
	Lists    []string `json:"lists,omitzero"`
	Rules    []Rule   `json:"rules,omitzero"`
	Settings Settings `json:"settings,omitempty"`
	// Until is for a temporary group, which is torn down then.
	Until End `json:"until,omitzero"`
}

// NewGroup is a group to create. With no Rules it gets one that lets its
// members start and join calls, and call for help.
type NewGroup struct {
	ID string `json:"id"`
	// Owner is the caller, unless an administrator names another.
	Owner string `json:"owner,omitempty"`
	// Constituents make it a temporary group. It takes from them the services,
	// rights, priority and protection that are not given here.
	Constituents []string `json:"constituents,omitempty"`
	GroupChange
}

// Member is an entry of a group's list.
type Member struct {
	ID string `json:"id"`
	MemberDetails
}

// MemberDetails are what an entry says of its user. A change leaves alone those
// that are nil, and removes a Name or ParticipantType that is "".
type MemberDetails struct {
	Name            *string `json:"name,omitempty"`
	Priority        *int    `json:"priority,omitempty"`
	ParticipantType *string `json:"participantType,omitempty"`
	// Settings are the entry's others. In a change, "user-priority": null removes the priority.
	Settings Settings `json:"settings,omitempty"`
	// Until is when the membership ends, and the entry is removed.
	Until End `json:"until,omitzero"`
}

// Rule sets actions, by their element names, for those who meet all its conditions.
type Rule struct {
	ID         string          `json:"id"`
	Conditions Conditions      `json:"conditions"`
	Actions    map[string]bool `json:"actions"`
}

// Conditions are those of a rule. With none, it is for every member.
type Conditions struct {
	// Users and Domains together are one condition: any of them will do.
	Users   []string `json:"users,omitempty"`
	Domains []Domain `json:"domains,omitempty"`
	// Member is is-list-member.
	Member bool `json:"member,omitempty"`
	// Lists are the addresses of external lists.
	Lists []string `json:"lists,omitempty"`
	// OtherIdentity is for users whom no other rule names.
	OtherIdentity bool     `json:"otherIdentity,omitempty"`
	Validity      []Period `json:"validity,omitempty"`
	Services      []string `json:"services,omitempty"`
	// Other holds, as XML, each condition that the fields above cannot say.
	Other []string `json:"other,omitempty"`
}

// Domain is the users of a domain, or of all if it is "", less some users and domains.
type Domain struct {
	Domain        string   `json:"domain,omitempty"`
	ExceptUsers   []string `json:"exceptUsers,omitempty"`
	ExceptDomains []string `json:"exceptDomains,omitempty"`
}

// Period runs from one time, such as 2030-01-31T08:00:00Z, until another.
type Period struct {
	From  string `json:"from"`
	Until string `json:"until"`
}

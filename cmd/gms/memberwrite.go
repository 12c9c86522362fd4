package main

import (
	"context"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// putMembers adds or updates users in one write, which is one change to undo. It returns those who are new.
func putMembers(ctx context.Context, server *client.Client, group string, users []string, details client.MemberDetails) (added []string, written client.Written, err error) {
	if len(users) == 1 {
		if written, err = server.PutMember(ctx, group, users[0], details); written.Created {
			added = users
		}
		return added, written, err
	}
	var before map[string]bool
	changed, written, err := server.ModifyGroup(ctx, group, func(g client.Group) (client.GroupChange, error) {
		before = memberIDs(g)
		members := otherMembers(g, users)
		for _, user := range users {
			members = append(members, client.Member{ID: user, MemberDetails: details})
		}
		return client.GroupChange{Members: members}, nil
	})
	after := memberIDs(changed)
	for _, user := range users {
		if id := uri.Canonical(user); after[id] && !before[id] {
			added = append(added, user)
		}
	}
	return added, written, err
}

// removeMembers removes users in one write, or nobody if one of them has no entry.
func removeMembers(ctx context.Context, server *client.Client, group string, users []string) (client.Written, error) {
	if len(users) == 1 {
		return server.RemoveMember(ctx, group, users[0])
	}
	_, written, err := server.ModifyGroup(ctx, group, func(g client.Group) (client.GroupChange, error) {
		present, entries := memberIDs(g), slices.Clone(users)
		for i, user := range users {
			if present[uri.Canonical(user)] {
				continue
			}
			m, err := server.Member(ctx, group, user) // it may be an entry's ID for MCVideo or MCData
			if err != nil {
				return client.GroupChange{}, err
			}
			entries[i] = m.ID
		}
		return client.GroupChange{Members: otherMembers(g, entries)}, nil
	})
	return written, err
}

// otherMembers returns what keeps all but some members as they are. Each has its end,
// so that a member who reaches it before the write is not added anew, for good.
func otherMembers(g client.Group, users []string) []client.Member {
	others := memberIDs(g)
	for _, user := range users {
		delete(others, uri.Canonical(user))
	}
	members := []client.Member{}
	for _, m := range g.Members {
		if others[uri.Canonical(m.ID)] {
			members = append(members, client.Member{ID: m.ID, MemberDetails: client.MemberDetails{Until: m.Until}})
		}
	}
	return members
}

// memberIDs returns the canonical IDs of a group's entries.
func memberIDs(g client.Group) map[string]bool {
	ids := make(map[string]bool, len(g.Members))
	for _, m := range g.Members {
		ids[uri.Canonical(m.ID)] = true
	}
	return ids
}

// distinctIDs keeps the first form of each ID.
func distinctIDs(ids []string) []string {
	var distinct []string
	seen := map[string]bool{}
	for _, id := range ids {
		if key := uri.Canonical(id); !seen[key] {
			seen[key] = true
			distinct = append(distinct, id)
		}
	}
	return distinct
}

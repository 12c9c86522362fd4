package main

import (
	"context"
	"errors"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/uri"
)

// findDeletedGroups returns the IDs of the deleted groups that a text may mean. asID is the text as a whole ID, or "".
// The log cannot be searched by name, so only its newest changes are read.
func findDeletedGroups(ctx context.Context, server *client.Client, asID, typed string) ([]string, error) {
	const mostChanges = 5000
	if asID != "" {
		if page, err := server.Changes(ctx, client.ChangeQuery{Group: asID, Limit: 1}); err != nil || len(page.Changes) > 0 {
			return []string{asID}, err
		}
	}
	var found []string
	read, seen := 0, map[string]bool{}
	for change, err := range server.AllChanges(ctx, client.ChangeQuery{Limit: 1000}) {
		if err != nil {
			return nil, err
		}
		mentionsName := strings.Contains(uri.Slug(strings.Join(change.Details, " ")), uri.Slug(typed))
		for _, id := range change.Groups {
			if !mentionsName || seen[id] {
				continue
			}
			seen[id] = true
			if name, err := nameWhenDeleted(ctx, server, id); err != nil {
				return nil, err
			} else if namesGroup(typed, name) {
				found = append(found, id)
			}
		}
		if read++; read == mostChanges {
			break
		}
	}
	return found, nil
}

// nameWhenDeleted is "" for a group that exists, or whose last version is no longer kept.
func nameWhenDeleted(ctx context.Context, server *client.Client, id string) (string, error) {
	page, err := server.History(ctx, id, 0, 2)
	var last client.Document
	if err == nil && len(page.Revisions) == 2 && page.Revisions[0].ETag == "" {
		last, err = server.Revision(ctx, id, page.Revisions[1].Revision)
	}
	if err != nil && !errors.Is(err, client.ErrNotFound) {
		return "", err
	}
	if found := lint.Groups([]byte(last.Body)); len(found) == 1 {
		return found[0].Name, nil
	}
	return "", nil
}

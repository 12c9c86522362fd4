package client

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Revision is one change to a document.
type Revision struct {
	Revision int64 `json:"revision"`
	// ETag is "" for a deletion.
	ETag    string    `json:"etag,omitempty"`
	By      string    `json:"by"`
	At      time.Time `json:"at"`
	Kind    string    `json:"kind"`
	Summary string    `json:"summary"`
	// Undo is the revision to restore so as to undo this change. It is 0 for a creation, and for a regroup or its end.
	Undo int64 `json:"undo,omitempty"`
	// Change is the ID of the Change that the revision is part of. Only administrators get it.
	Change int64 `json:"change,omitempty"`
}

// HistoryPage is a page of revisions, newest first. Next is 0 on the last.
type HistoryPage struct {
	Revisions []Revision `json:"revisions"`
	Next      int64      `json:"next,omitempty"`
}

// Diff is the difference between two versions of a document.
type Diff struct {
	// From is 0 for the version that To replaced.
	From int64 `json:"from,omitempty"`
	To   int64 `json:"to"`
	// Added, Updated and Removed are members' IDs.
	Added   []string `json:"added"`
	Updated []string `json:"updated"`
	Removed []string `json:"removed"`
	// Text is a unified diff, for people to read.
	Text string `json:"text"`
	// Truncated says that Text leaves something out.
	Truncated bool `json:"truncated,omitempty"`
}

// Restore is the body of a request to restore a revision.
type Restore struct {
	Revision int64 `json:"revision"`
}

// Restored is the answer to it.
type Restored struct {
	ETag string `json:"etag"`
}

// historyPath tells a document's address from a group ID, whose scheme comes before any slash.
func historyPath(subject, route string, query parameters) string {
	if first, _, hasSlash := strings.Cut(subject, "/"); hasSlash && !strings.Contains(first, ":") {
		query["document"] = subject
		return query.after(route)
	}
	return query.after(groupPath(subject) + route)
}

// History returns the revisions before one, or with 0 the newest. The subject,
// here and in Revision, Diff and Restore, is a group ID or a document's address.
// A limit of 0 is the server's default.
func (c *Client) History(ctx context.Context, subject string, before int64, limit int) (HistoryPage, error) {
	return get[HistoryPage](ctx, c, historyPath(subject, "/history", parameters{"before": number(before), "limit": number(limit)}))
}

// Revision returns a document as a revision left it.
func (c *Client) Revision(ctx context.Context, subject string, revision int64) (Document, error) {
	return c.fetch(ctx, apiRoot+historyPath(subject, "/history/"+strconv.FormatInt(revision, 10), parameters{}), nil)
}

// Diff compares two revisions. A to of 0 is the newest, and a from of 0 the version that to replaced.
func (c *Client) Diff(ctx context.Context, subject string, from, to int64) (Diff, error) {
	return get[Diff](ctx, c, historyPath(subject, "/diff", parameters{"from": number(from), "to": number(to)}))
}

// Restore writes a revision's document again, as a new revision.
func (c *Client) Restore(ctx context.Context, subject string, revision int64, conditions ...Condition) (Written, error) {
	_, written, err := write[Restored](ctx, c, http.MethodPost, historyPath(subject, "/restore", parameters{}), Restore{revision}, conditions)
	return written, err
}

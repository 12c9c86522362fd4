package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
)

type subjectArgument struct {
	Subject string `arg:"" name:"group|address" help:"A group's ID, or a document's XCAP address, whole or from below /xcap-root/."`
}

// isAddress tells an address from a group ID, whose scheme comes before any slash.
func (a *subjectArgument) isAddress() bool {
	first, _, hasSlash := strings.Cut(a.Subject, "/")
	return hasSlash && !strings.Contains(first, ":")
}

// connectBy also takes an address as it is pasted, with its host and root.
func (a *subjectArgument) connectBy(ctx context.Context, f *serverFlags, others ...typedIDs) (*client.Client, error) {
	if _, below, ok := strings.Cut(a.Subject, "/xcap-root/"); ok {
		a.Subject = below
	}
	a.Subject = strings.TrimPrefix(a.Subject, "/")
	if a.isAddress() {
		return f.connectAbout(ctx, others...)
	}
	return f.connectAbout(ctx, append(others, groupID(&a.Subject))...)
}

type historyCommand struct {
	subjectArgument
	Show  *int64 `xor:"what" placeholder:"REV" help:"Print the document as it was at this revision."`
	Diff  string `xor:"what" placeholder:"REV[..REV]" help:"Print what a revision changed, or the difference between two revisions."`
	Limit int    `default:"50" help:"The most revisions to list; 0 for all."`
	jsonFlag
	serverFlags
}

func (*historyCommand) Help() string {
	return `Examples:

	gms history sip:fire@example.org
	gms history sip:fire@example.org --diff 12..15
	gms history resource-lists/users/sip:ann@example.org/index --show 9`
}

func (c *historyCommand) Run(ctx context.Context) error {
	from, to, err := revisionRange(c.Diff)
	if err != nil {
		return err
	}
	server, err := c.connectBy(ctx, &c.serverFlags)
	if err != nil {
		return err
	}
	switch {
	case c.Show != nil:
		doc, err := server.Revision(ctx, c.Subject, *c.Show)
		if err != nil {
			return err
		}
		if c.JSON {
			return showJSON(client.DocumentText{Body: doc.Body})
		}
		return showDocument(doc.Body)
	case c.Diff != "":
		diff, err := server.Diff(ctx, c.Subject, from, to)
		if err != nil {
			return err
		}
		return c.showDiff(diff)
	}
	return c.list(ctx, server)
}

// revisionRange reads REV or REV..REV. A from of 0 is the version that to replaced.
func revisionRange(text string) (from, to int64, err error) {
	if text == "" {
		return 0, 0, nil
	}
	for _, part := range strings.SplitN(text, "..", 2) {
		from = to
		if to, err = strconv.ParseInt(part, 10, 64); err != nil || to < 1 {
			return 0, 0, badUsage{fmt.Errorf("--diff is %q; it must be a revision like 12, or two like 12..15", text)}
		}
	}
	return from, to, nil
}

func (c *historyCommand) showDiff(diff client.Diff) error {
	if c.JSON {
		return showJSON(diff)
	}
	if diff.Text == "" {
		showNote("There is no difference.")
	}
	if diff.Truncated {
		defer showNote("The difference is longer than this; --show prints each revision whole.")
	}
	_, err := fmt.Print(visibleLines(diff.Text))
	explainEnds(diff.Text)
	return err
}

func (c *historyCommand) list(ctx context.Context, server *client.Client) error {
	const pageSize = 100
	all := client.HistoryPage{Revisions: []client.Revision{}}
	for {
		size := pageSize
		if c.Limit > 0 {
			size = min(size, c.Limit-len(all.Revisions))
		}
		page, err := server.History(ctx, c.Subject, all.Next, size)
		if err != nil {
			return err
		}
		all.Revisions, all.Next = append(all.Revisions, page.Revisions...), page.Next
		if all.Next == 0 || c.Limit > 0 && len(all.Revisions) >= c.Limit {
			break
		}
	}
	if c.JSON {
		return showJSON(all)
	}
	rows := [][]string{{"REVISION", "WHEN", "BY", "PART OF", "CHANGE"}}
	for _, r := range all.Revisions {
		var partOf string
		if r.Change != 0 && r.Change != r.Revision {
			partOf = fmt.Sprint("change ", r.Change)
		}
		rows = append(rows, []string{fmt.Sprint(r.Revision), localTimestamp(r.At), r.By, partOf, r.Summary})
	}
	if all.Next != 0 {
		defer showNote("There are older revisions; --limit 0 lists all.")
	}
	return showTable(withoutEmptyColumn(rows, "PART OF"))
}

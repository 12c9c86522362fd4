package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
)

type subjectArgument struct {
	Subject string `arg:"" name:"group|address" help:"A group's ID, or a document's address below the XCAP root."`
}

// isAddress tells an address from a group ID, whose scheme comes before any slash.
func (a *subjectArgument) isAddress() bool {
	first, _, hasSlash := strings.Cut(a.Subject, "/")
	return hasSlash && !strings.Contains(first, ":")
}

// connectBy also takes an address as it is pasted, with its host and root.
func (a *subjectArgument) connectBy(f serverFlags) (*client.Client, error) {
	if _, below, ok := strings.Cut(a.Subject, "/xcap-root/"); ok {
		a.Subject = below
	}
	if a.Subject = strings.TrimPrefix(a.Subject, "/"); a.isAddress() {
		return f.connect()
	}
	return f.connectAbout(a.Subject)
}

type historyCommand struct {
	subjectArgument
	Show  *int64 `xor:"what" placeholder:"REV" help:"Print the document as a revision left it."`
	Diff  string `xor:"what" placeholder:"REV[..REV]" help:"Print what a revision changed, or the difference between two."`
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
	server, err := c.connectBy(c.serverFlags)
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
	rows := [][]string{{"REVISION", "WHEN", "BY", "CHANGE"}}
	for _, r := range all.Revisions {
		rows = append(rows, []string{fmt.Sprint(r.Revision), r.At.Local().Format(time.DateTime + " MST"), r.By, r.Summary})
	}
	if all.Next != 0 {
		defer showNote("There are older revisions; --limit 0 lists all.")
	}
	return showTable(rows)
}

type restoreCommand struct {
	subjectArgument
	Revision *int64 `arg:"" optional:"" help:"The revision to go back to (default: the one before the last change)."`
	jsonFlag
	serverFlags
}

func (*restoreCommand) Help() string {
	return `With no revision it undoes the last change, a deletion too. Examples:

	gms restore sip:fire@example.org
	gms restore sip:fire@example.org 12`
}

func (c *restoreCommand) Run(ctx context.Context) error {
	server, err := c.connectBy(c.serverFlags)
	if err != nil {
		return err
	}
	var conditions []client.Condition
	var undone string
	if c.Revision == nil {
		page, err := server.History(ctx, c.Subject, 0, 2)
		if err != nil {
			return err
		}
		if len(page.Revisions) > 0 && page.Revisions[0].Summary == "changed on-network-regrouped" {
			return fmt.Errorf("the last change to %s was a regroup or its end, which a restore does not undo; name a revision from %s",
				c.Subject, c.commandLine("history", c.Subject))
		}
		if len(page.Revisions) < 2 || page.Revisions[1].ETag == "" {
			return fmt.Errorf("%s has no version just before its last change: that created it, or the older history is gone; see %s",
				c.Subject, c.commandLine("history", c.Subject))
		}
		last := page.Revisions[0]
		c.Revision, undone = &page.Revisions[1].Revision, fmt.Sprintf(", undoing revision %d (%s)", last.Revision, last.Summary)
		if conditions = append(conditions, client.IfMatch(last.ETag)); last.ETag == "" {
			conditions = append(conditions, client.IfNoneMatch("*"))
		}
	}
	written, err := server.Restore(ctx, c.Subject, *c.Revision, conditions...)
	if errors.Is(err, client.ErrPreconditionFailed) {
		return fmt.Errorf("%s changed just now, so nothing was restored; see %s", c.Subject, c.commandLine("history", c.Subject))
	} else if err != nil {
		return err
	}
	o := writeOutcome{Group: c.Subject, ETag: written.ETag, Warnings: written.Warnings}
	if c.isAddress() {
		o.Group, o.Document = "", c.Subject
	}
	return c.showOutcome(o, fmt.Sprintf("Restored %s to revision %d%s.", c.Subject, *c.Revision, undone))
}

// undoCommand restores what was there before the write that gave an ETag, or with "" before the deletion.
// It names the revision, so that running it twice does no harm. It is "" if the history lacks that.
func (f serverFlags) undoCommand(ctx context.Context, server *client.Client, group, etag string) string {
	page, _ := server.History(ctx, group, 0, 20) // the write stands, whether or not this can be read
	for i := 1; i < len(page.Revisions); i++ {
		if strings.Trim(page.Revisions[i-1].ETag, `"`) == strings.Trim(etag, `"`) {
			return f.commandLine("restore", group, fmt.Sprint(page.Revisions[i].Revision))
		}
	}
	return ""
}

package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/xcap"
)

type restoreCommand struct {
	subjectArgument
	Revision *int64 `arg:"" optional:"" help:"The revision to go back to (default: the one before the last change)."`
	writeFlags
}

func (*restoreCommand) Help() string {
	return `With no revision it undoes the last change, even a deletion. Going back to a revision drops every later change; gms undo keeps them. Examples:

	gms restore sip:fire@example.org
	gms restore sip:fire@example.org 12`
}

func (c *restoreCommand) Run(ctx context.Context) error {
	server, err := c.connectBy(ctx, &c.serverFlags)
	if err != nil {
		return err
	}
	var conditions []client.Condition
	var undone string
	if c.Revision == nil {
		last, err := c.lastChange(ctx, server)
		if err != nil {
			return err
		}
		c.Revision, undone = &last.Undo, fmt.Sprintf(", undoing revision %d (%s)", last.Revision, last.Summary)
		conditions = []client.Condition{client.IfMatch(last.ETag)}
		if last.ETag == "" {
			conditions = []client.Condition{client.IfNoneMatch("*")}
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

// lastChange returns the subject's last change, if a restore can undo it.
func (c *restoreCommand) lastChange(ctx context.Context, server *client.Client) (client.Revision, error) {
	page, err := server.History(ctx, c.Subject, 0, 1)
	switch {
	case err != nil:
		return client.Revision{}, err
	case len(page.Revisions) == 0 || page.Revisions[0].Kind == "created":
		return client.Revision{}, fmt.Errorf("%s has no version just before its last change: that created it, or the older history is gone; see %s",
			c.Subject, c.commandLine("history", c.Subject))
	case page.Revisions[0].Undo == 0:
		return client.Revision{}, fmt.Errorf("the last change to %s was a regroup or its end, which a restore does not undo; name a revision from %s",
			c.Subject, c.commandLine("history", c.Subject))
	}
	return page.Revisions[0], nil
}

// withRestoreHint gives a caller who cannot use gms undo the restore that takes back the outcome's write: the one with
// its ETag, or the deletion if it has none. The hint names the revision, so that running it twice does no harm.
func (f *serverFlags) withRestoreHint(ctx context.Context, server *client.Client, subject string, o writeOutcome) writeOutcome {
	if f.change != 0 {
		return o
	}
	page, _ := server.History(ctx, subject, 0, 20) // the write stands, whether or not this can be read
	for _, revision := range page.Revisions {
		if xcap.Unquote(revision.ETag) == xcap.Unquote(o.ETag) && revision.Undo != 0 {
			o.Undo, o.UndoDropsLater = f.commandLine("restore", subject, fmt.Sprint(revision.Undo)), true
			break
		}
	}
	return o
}

package main

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
)

// errAnswerIsNo ends a command that has already printed its answer, with exit code 1.
var errAnswerIsNo = errors.New("the answer is no")

// withAdvice adds what to do next to the failures that all client commands share.
func withAdvice(err error) error {
	request, sent := errors.AsType[*url.Error](err)
	if op, ok := errors.AsType[*net.OpError](err); ok && sent && op.Op == "dial" {
		if u, bad := url.Parse(request.URL); bad == nil {
			return fmt.Errorf("no server answers at %s://%s (%w); start one with gms serve, or give --url", u.Scheme, u.Host, op.Err)
		}
	}
	if errors.Is(err, client.ErrUnauthorized) {
		return fmt.Errorf("%w; give a --token that this server accepts, or its --data-dir", err)
	}
	return err
}

// commandLine writes a command for the same server. It leaves out the token, which is a secret.
func (f *serverFlags) commandLine(words ...string) string {
	if f.URL != "" {
		words = append(words, "--url", f.URL)
	}
	if f.DataDir != "./gms-data" {
		words = append(words, "--data-dir", f.DataDir)
	}
	line := "gms"
	for _, word := range words {
		line += " " + shellQuote(word)
	}
	return line
}

// writeOutcome is what a command that writes prints.
type writeOutcome struct {
	Group    string `json:"group,omitempty"`
	User     string `json:"user,omitempty"`
	Template string `json:"template,omitempty"`
	Document string `json:"document,omitempty"`
	ETag     string `json:"etag,omitempty"`
	Created  bool   `json:"created,omitempty"`
	// Added, Updated and Removed are a group's members, a user's groups or a template's rights.
	Added    []string `json:"added,omitempty"`
	Updated  []string `json:"updated,omitempty"`
	Removed  []string `json:"removed,omitempty"`
	Undo     string   `json:"undo,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Change is the ID for gms undo, which only administrators get.
	Change int64 `json:"change,omitempty"`
	// UndoDropsLater says that Undo is a restore.
	UndoDropsLater bool `json:"undoDropsLaterChanges,omitempty"`
}

// writeFlags are those of a command whose write gms undo can revert.
type writeFlags struct {
	jsonFlag
	serverFlags
}

// showOutcome gives an administrator gms undo, in place of any other way back that the outcome has.
func (f *writeFlags) showOutcome(o writeOutcome, sentence string) error {
	if f.change != 0 {
		o.Change, o.Undo, o.UndoDropsLater = f.change, f.undoHint(), false
	}
	return f.jsonFlag.showOutcome(o, sentence)
}

// undoHint returns the command that reverts this one's change. It is "" if nothing changed, or the caller is no administrator.
func (f *serverFlags) undoHint() string {
	if f.change == 0 {
		return ""
	}
	return f.commandLine("undo", fmt.Sprint(f.change))
}

func showUndo(command string) {
	if command != "" {
		showLine("To undo: %s", command)
	}
}

func showWarnings(warnings []string) {
	for _, warning := range warnings {
		showNote("warning: %s", withLocalEnds(warning))
	}
}

// documentInWords names a user's record, a template and the like. Any other document goes by its address.
func documentInWords(address string) string {
	at, err := xcap.ParseAddress(address)
	if err != nil {
		return address
	}
	kind, ok := userdoc.KindByAUID(at.AUID)
	switch {
	case !ok:
		return address
	case kind == userdoc.SiteKind:
		return "the site settings"
	case kind == userdoc.TemplateKind:
		return "the template " + at.Name
	}
	return "the " + strings.ToLower(kind.Title) + " of " + at.XUI
}

func (f jsonFlag) showOutcome(o writeOutcome, sentence string) error {
	if f.JSON {
		return showJSON(o)
	}
	showWarnings(o.Warnings)
	showLine("%s", sentence)
	if o.UndoDropsLater {
		showLine("The restore below also drops any later changes.")
	}
	showUndo(o.Undo)
	return nil
}

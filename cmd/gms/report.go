package main

import (
	"errors"
	"fmt"
	"net"
	"net/url"

	"github.com/mcx-gms/gms/api/client"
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
func (f serverFlags) commandLine(words ...string) string {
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
	Group    string   `json:"group,omitempty"`
	Document string   `json:"document,omitempty"`
	ETag     string   `json:"etag,omitempty"`
	Added    []string `json:"added,omitempty"`
	Updated  []string `json:"updated,omitempty"`
	Removed  []string `json:"removed,omitempty"`
	Undo     string   `json:"undo,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

func (f jsonFlag) showOutcome(o writeOutcome, sentence string) error {
	if f.JSON {
		return showJSON(o)
	}
	for _, warning := range o.Warnings {
		showNote("warning: %s", warning)
	}
	showLine("%s", sentence)
	if o.Undo != "" {
		showLine("To undo: %s", o.Undo)
	}
	return nil
}

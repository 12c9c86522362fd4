package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/mcx-gms/gms/api/client"
)

// problem is an error as RFC 9457 writes it. It has a status only if the server refused a request.
type problem struct {
	Title       string           `json:"title"`
	Status      int              `json:"status,omitempty"`
	Detail      string           `json:"detail"`
	Condition   string           `json:"condition,omitempty"`
	Alternative string           `json:"alternative,omitempty"`
	Problems    []client.Problem `json:"problems,omitempty"`
}

// jsonError marks the error of a command that was given --json.
type jsonError struct{ error }

func (e jsonError) Unwrap() error { return e.error }

// markIfJSON marks an error if --json is set. It also looks in the arguments,
// because the parser stops at the first mistake.
func markIfJSON(err error, parsed *kong.Context, args []string) error {
	if err == nil {
		return nil
	}
	setsJSON := func(flag *kong.Flag) bool { return flag.Name == "json" && parsed.FlagValue(flag) == true }
	if slices.Contains(args, "--json") || parsed != nil && slices.ContainsFunc(parsed.Flags(), setsJSON) {
		return jsonError{err}
	}
	return err
}

// showError writes to standard error, so that standard output holds only the result.
func showError(err error) {
	message := withAdvice(err).Error()
	if _, asJSON := errors.AsType[jsonError](err); !asJSON {
		fmt.Fprintln(os.Stderr, "gms:", visibleLines(message))
		return
	}
	p := problem{Title: "Command failed", Detail: message}
	if refused, ok := errors.AsType[*client.Error](err); ok {
		p.Title, p.Status = http.StatusText(refused.Status), refused.Status
		p.Condition, p.Alternative, p.Problems = refused.Condition, refused.Alternative, refused.Problems
	} else if _, ok := errors.AsType[badUsage](err); ok {
		p.Title = "Bad usage"
	}
	encoder := json.NewEncoder(os.Stderr)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(p) // there is nowhere left to report a failure
}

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

// markIfJSON marks an error if the command has --json and it is set. It also looks
// in the arguments, because the parser stops at the first mistake.
func markIfJSON(err error, parsed *kong.Context, args []string) error {
	if err == nil || parsed == nil {
		return err
	}
	for _, flag := range parsed.Flags() {
		if flag.Name == "json" && (parsed.FlagValue(flag) == true || slices.Contains(args, "--json")) {
			return jsonError{err}
		}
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
	_ = json.NewEncoder(os.Stderr).Encode(p) // there is nowhere left to report a failure
}

package main

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/alecthomas/kong"

	"github.com/mcx-gms/gms/internal/testenv/promised"
)

func TestPromisedCommandsAndFlags(t *testing.T) {
	parser, err := kong.New(&commands{}, kong.Name("gms"), kong.DefaultEnvars("GMS"))
	if err != nil {
		t.Fatal(err)
	}
	var lines promised.Lines
	describeCommand(&lines, parser.Model.Node)
	lines.Add("gms exits with %d for a failure and %d for bad usage", exitFailure, exitBadUsage)
	lines.Match(t, "commands")
}

// The record is of a parser like that of run, so this ties its variables to the real one.
func TestPromisedVariablesReachTheirFlags(t *testing.T) {
	t.Setenv("GMS_USER", "nobody")
	if err := run(t.Context(), []string{"token"}); !strings.Contains(fmt.Sprint(err), `--user is "nobody"`) {
		t.Errorf("got %v, want a complaint about the value of GMS_USER", err)
	}
}

func describeCommand(lines *promised.Lines, command *kong.Node) {
	path := command.FullPath()
	var required []string
	for i, argument := range command.Positional {
		name := fmt.Sprintf("argument %d", i+1)
		describeValue(lines, path+" "+name, argument)
		if argument.Required {
			required = append(required, name)
		}
	}
	for _, flag := range command.Flags {
		describeFlag(lines, path+" --"+flag.Name, flag)
		if flag.Required {
			required = append(required, "--"+flag.Name)
		}
	}
	// In one line, so that a new requirement breaks it.
	lines.Add("%s requires [%s]", path, strings.Join(required, ", "))
	if command.DefaultCmd != nil {
		lines.Add("%s stands for %s", path, command.DefaultCmd.FullPath())
	}
	for _, alias := range command.Aliases {
		lines.Add("%s is also %s", path, alias)
	}
	for _, child := range command.Children {
		describeCommand(lines, child)
	}
}

func describeFlag(lines *promised.Lines, name string, flag *kong.Flag) {
	describeValue(lines, name, flag.Value)
	if flag.Short != 0 {
		lines.Add("%s is also -%c", name, flag.Short)
	}
	for _, alias := range flag.Aliases {
		lines.Add("%s is also --%s", name, alias)
	}
	for _, variable := range flag.Envs {
		if variable != "-" {
			lines.Add("%s is also $%s", name, variable)
		}
	}
	if flag.IsSlice() && flag.Tag.Sep > 0 {
		lines.Add("%s is split at %q", name, flag.Tag.Sep)
	}
}

func describeValue(lines *promised.Lines, name string, value *kong.Value) {
	lines.Add("%s takes %s", name, kindOf(value.Target.Type()))
	if value.Default != "" {
		lines.Add("%s defaults to %s", name, value.Default)
	}
	if value.Enum != "" {
		for _, choice := range value.EnumSlice() {
			lines.Add("%s may be %s", name, choice)
		}
	}
}

// kindOf says what a user types, whatever the Go type is called.
func kindOf(t reflect.Type) string {
	switch {
	case t.Kind() == reflect.Pointer:
		return kindOf(t.Elem())
	case t.Kind() == reflect.Slice:
		return kindOf(t.Elem()) + ", repeated"
	case t.Kind() == reflect.Bool:
		return "no value"
	case t == reflect.TypeFor[time.Duration]():
		return "a duration"
	case t.PkgPath() == "" && t.Kind() != reflect.String:
		return "a number"
	}
	return "text"
}

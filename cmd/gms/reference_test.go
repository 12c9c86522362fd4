package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/testenv/promised"
)

const regenerate = "go test ./cmd/gms -run Reference -update"

func TestReferencePagesAreCurrent(t *testing.T) {
	parser, err := newParser(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	root := parser.Model.Node
	serve := root.Children[slices.IndexFunc(root.Children, isServe)]
	pages := map[string]string{
		"commands.md":       commandsPage(root),
		"flags.md":          serveFlagsPage(serve),
		"group-settings.md": groupSettingsPage(),
	}
	for name, body := range pages {
		path := filepath.Join("..", "..", "docs", "reference", name)
		want := body + "\n<!-- Generated. Do not edit; run: " + regenerate + " -->\n"
		if promised.Updating() {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		got, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != want {
			t.Errorf("docs/reference/%s is out of date; run `%s`", name, regenerate)
		}
	}
}

func isServe(command *kong.Node) bool { return command.Name == "serve" }

// markdown is a page that is being written.
type markdown struct{ strings.Builder }

func (m *markdown) paragraph(text string) { m.WriteString("\n" + text + "\n") }

func (m *markdown) tableHeader(titles ...string) {
	m.WriteString("\n")
	m.row(titles...)
	m.WriteString(strings.Repeat("|---", len(titles)) + "|\n")
}

func (m *markdown) row(cells ...string) {
	for _, cell := range cells {
		m.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	m.WriteString("|\n")
}

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}

var flagOrVariable = regexp.MustCompile(`--[a-z]+(-[a-z]+)*|\$[A-Z_]+`)

// prose sets the flags and variables of a help text as code.
func prose(help string) string { return flagOrVariable.ReplaceAllStringFunc(help, code) }

const commandsIntroduction = "# Commands\n\n" +
	"Every command of `gms`, as its `--help` describes it. `GMS_URL`, `GMS_TOKEN` and `GMS_DATA_DIR` set their flags,\n" +
	"and a command's `--help` names any other variable. A flag or argument marked … can be repeated.\n\n" +
	"The exit code is 0 for success, 1 for a failure or a \"no\", and 2 for bad usage. With `--json`, an error is one line of\n" +
	"JSON on standard error: an RFC 9457 problem, with the server's `status` and other fields if the server refused.\n"

func commandsPage(root *kong.Node) string {
	var page markdown
	page.WriteString(commandsIntroduction)
	commands := root.Leaves(true)
	page.tableHeader("Command", "What it does")
	for _, command := range commands {
		anchor := strings.ReplaceAll(command.FullPath(), " ", "-")
		page.row(fmt.Sprintf("[%s](#%s)", code(command.FullPath()), anchor), prose(command.Help))
	}
	for _, command := range commands {
		page.command(command)
	}
	return page.String()
}

func (m *markdown) command(command *kong.Node) {
	m.paragraph("## " + command.FullPath())
	m.paragraph(prose(command.Help))
	if isServe(command) {
		m.paragraph("Its flags have [a page of their own](flags.md).")
		return
	}
	usage := command.FullPath()
	for _, argument := range command.Positional {
		usage += " " + argument.Summary()
	}
	if len(command.Flags) > 0 {
		usage += " [flags]"
	}
	m.paragraph("```\n" + usage + "\n```")
	if len(command.Positional)+len(command.Flags) > 0 {
		m.tableHeader("Argument or flag", "Default", "Meaning")
	}
	for _, argument := range command.Positional {
		m.row(code("<"+argument.Name+">")+repeatMark(argument), code(argument.Default), meaning(argument))
	}
	for _, flag := range command.Flags {
		if !flag.Hidden {
			m.row(flagSyntax(flag), code(flag.Default), meaning(flag.Value))
		}
	}
	if command.Parent.DefaultCmd == command {
		m.detail(command.Parent.Detail)
	}
	m.detail(command.Detail)
}

// detail writes a command's long help, in which examples are indented by a tab.
func (m *markdown) detail(text string) {
	for block := range strings.SplitSeq(text, "\n\n") {
		if example, isExample := strings.CutPrefix(block, "\t"); isExample {
			m.paragraph("```\n" + strings.ReplaceAll(example, "\n\t", "\n") + "\n```")
		} else if block != "" {
			m.paragraph(prose(block))
		}
	}
}

func flagSyntax(flag *kong.Flag) string {
	syntax := "--" + flag.Name
	switch kind := kindOf(flag.Target.Type()); {
	case flag.IsBool():
	case flag.PlaceHolder != "":
		syntax += " " + flag.PlaceHolder
	case kind == "a duration":
		syntax += " DURATION"
	case kind == "a number":
		syntax += " N"
	default:
		syntax += " TEXT"
	}
	return code(syntax) + repeatMark(flag.Value)
}

func repeatMark(value *kong.Value) string {
	if value.IsSlice() {
		return "…"
	}
	return ""
}

// meaning is the help of a flag or an argument, less what the other columns say.
func meaning(value *kong.Value) string {
	help := prose(strings.TrimSpace(value.Help))
	help = strings.Replace(help, " (default "+value.Default+")", "", 1)
	switch {
	case value.Flag == nil:
	case value.Required:
		help += " Required."
	case len(value.Flag.Envs) == 0 || slices.Contains(value.Flag.Envs, "-"):
		help += " It has no environment variable."
	}
	return help
}

const serveFlagsIntroduction = "# Flags of gms serve\n\n" +
	"Each flag can also be set by its environment variable; the flag wins. A flag marked … can be repeated, or given\n" +
	"several values with commas between them. A duration is written like `30s`, `5m` or `24h`.\n"

func serveFlagsPage(serve *kong.Node) string {
	var page markdown
	page.WriteString(serveFlagsIntroduction)
	section := ""
	for _, flag := range serve.Flags {
		title := "General"
		if flag.Group != nil {
			title = flag.Group.Title
		}
		if title != section {
			section = title
			page.paragraph("## " + title)
			page.tableHeader("Flag", "Variable", "Default", "Meaning")
		}
		page.row(flagSyntax(flag), code(strings.Join(flag.Envs, ", ")), code(flag.Default), meaning(flag.Value))
	}
	return page.String()
}

const groupSettingsIntroduction = "# Group settings\n\n" +
	"A setting has the name of its element in the group document (3GPP TS 24.481 §7.2.4). The values below are in the form that\n" +
	"the JSON API and `gms group edit` take. `GET /api/v1/settings` returns the same tables.\n\n" +
	"```sh\ngms group edit sip:fire@example.org --set on-network-group-priority=7 --unset on-network-disabled\n```\n\n" +
	"A setting of the kind `flag` is an empty element: true writes it, and false removes it.\n"

func groupSettingsPage() string {
	var page markdown
	page.WriteString(groupSettingsIntroduction)
	page.settings("Settings of a group", groupedit.GroupSettings())
	page.settings("Settings of a member", groupedit.MemberSettings())
	return page.String()
}

func (m *markdown) settings(title string, settings []groupedit.SettingInfo) {
	m.paragraph("## " + title)
	m.tableHeader("Setting", "Services", "Kind", "Value")
	for _, setting := range settings {
		value := setting.Want
		if setting.ReadOnly {
			value = "read-only: it changes when a temporary group is formed or torn down"
		}
		m.row(code(setting.Name), strings.Join(setting.Services, ", "), setting.Kind, value)
	}
}

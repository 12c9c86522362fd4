// Command gms is a group management server for mission-critical communications, and its tools.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// The exit codes.
const (
	exitFailure  = 1
	exitBadUsage = 2
)

type commands struct {
	Serve    serveCommand    `cmd:"" help:"Run the server."`
	Token    tokenCommand    `cmd:"" help:"Print a token that the local server accepts."`
	Init     initCommand     `cmd:"" help:"Set up a new system: store what radios need to start, and the templates."`
	Site     siteCommand     `cmd:"" help:"Show and change the addresses that radios are given."`
	User     userCommand     `cmd:"" help:"List, show, add, edit, move, suspend and remove users."`
	Template templateCommand `cmd:"" help:"List, show, create, edit and delete the templates that give users their rights."`
	Group    groupCommand    `cmd:"" help:"List, show, create, edit, delete and regroup groups."`
	Member   memberCommand   `cmd:"" help:"Add, remove and list a group's members."`
	Key      keyCommand      `cmd:"" help:"List and replace the keys of protected groups."`
	Check    checkCommand    `cmd:"" help:"Say what a user may do in a group, and why."`
	History  historyCommand  `cmd:"" help:"Show who changed a group or a document, and how."`
	Restore  restoreCommand  `cmd:"" help:"Undo the last change, or go back to a revision."`
	Log      logCommand      `cmd:"" help:"Show who changed what on the whole server."`
	Undo     undoCommand     `cmd:"" help:"Revert one change, and keep the later ones."`
	Lint     lintCommand     `cmd:"" help:"Find the problems in XML files and rosters, or in the documents of a server."`
	MO       moCommand       `cmd:"" name:"mo" help:"Print a document as an OMA DM management object."`
	Watch    watchCommand    `cmd:"" help:"Print changes to documents as they happen."`
	Import   importCommand   `cmd:"" help:"Import rosters, XML files or an export: all of it, or nothing."`
	Export   exportCommand   `cmd:"" help:"Write every document to a folder, or the members to a roster."`
	Backup   backupCommand   `cmd:"" help:"Copy the SQLite database to a file, also while the server runs."`
	Health   healthCommand   `cmd:"" help:"Exit with 0 if the server is ready."`
	Version  versionCommand  `cmd:"" help:"Print the version."`

	Completion completionCommand `cmd:"" help:"Print a script that completes commands and flags in a shell."`
}

// badUsage is an error in how a command was called.
type badUsage struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	err := run(ctx, os.Args[1:])
	if err == nil {
		return
	}
	if !errors.Is(err, errAnswerIsNo) {
		showError(err)
	}
	if _, ok := errors.AsType[badUsage](err); ok {
		os.Exit(exitBadUsage)
	}
	os.Exit(exitFailure)
}

// newParser builds the model of the command line, from which the help, the completions and the reference pages follow.
func newParser(ctx context.Context) (*kong.Kong, error) {
	return kong.New(&commands{},
		kong.Name("gms"),
		kong.Description("A group management server for MCPTT, MCVideo and MCData. Try: gms serve --demo"),
		kong.DefaultEnvars("GMS"),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}))
}

func run(ctx context.Context, args []string) error {
	parser, err := newParser(ctx)
	if err != nil {
		return err
	}
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	command, err := parser.Parse(args)
	if err != nil {
		help := "gms"
		if e, ok := errors.AsType[*kong.ParseError](err); ok {
			command = e.Context
		}
		if command != nil && command.Selected() != nil {
			help = command.Selected().FullPath()
		}
		return markIfJSON(badUsage{fmt.Errorf("%w; see %s --help", err, help)}, command, args)
	}
	return markIfJSON(command.Run(), command, args)
}

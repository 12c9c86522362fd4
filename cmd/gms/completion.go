package main

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Put the line for your shell in its start-up file:

	source <(gms completion bash)
	source <(gms completion zsh)    # after compinit
	gms completion fish | source`
}

// bashCompletion takes the cases for commands. Where it offers nothing, the shell offers files.
const bashCompletion = `_gms() {
	local typed="${COMP_WORDS[*]:1:COMP_CWORD-1} " current=${COMP_WORDS[COMP_CWORD]} choices= flags=
	case $typed in
%s	esac
	[[ $current == -* ]] && choices=$flags
	COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _gms gms
`

func (c *completionCommand) Run(parsed *kong.Context) error {
	var script string
	switch root := parsed.Model.Node; c.Shell {
	case "bash":
		script = fmt.Sprintf(bashCompletion, bashCases(root))
	case "zsh":
		script = "autoload -U +X bashcompinit && bashcompinit\n" + fmt.Sprintf(bashCompletion, bashCases(root))
	case "fish":
		script = fishRules(root, "true")
	}
	_, err := fmt.Print(script)
	return err
}

// bashCases puts subcommands before their parent, because the first case that matches wins.
func bashCases(command *kong.Node) string {
	var cases string
	var choices []string
	for _, child := range command.Children {
		cases += bashCases(child)
		choices = append(choices, child.Name)
	}
	for _, argument := range command.Positional {
		if argument.Enum != "" {
			choices = append(choices, argument.EnumSlice()...)
		}
	}
	flags := []string{"--help"}
	pattern := "*"
	if command.Parent != nil {
		pattern = fmt.Sprintf("'%s '*", command.Path())
		for _, flag := range command.Flags {
			flags = append(flags, "--"+flag.Name)
		}
	}
	return cases + fmt.Sprintf("\t%s) choices='%s' flags='%s' ;;\n", pattern, strings.Join(choices, " "), strings.Join(flags, " "))
}

// fishRules completes a command and its subcommands where the condition holds.
func fishRules(command *kong.Node, condition string) string {
	var rules string
	var names []string
	for _, flag := range command.Flags {
		rules += fmt.Sprintf("complete -c gms -n '%s' -l %s\n", condition, flag.Name)
	}
	for _, child := range command.Children {
		rules += fishRules(child, condition+"; and __fish_seen_subcommand_from "+child.Name)
		names = append(names, child.Name)
	}
	if len(names) > 0 {
		rules += fmt.Sprintf("complete -c gms -f -n '%s; and not __fish_seen_subcommand_from %s' -a '%[2]s'\n", condition, strings.Join(names, " "))
	}
	return rules
}

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
)

type groupEditCommand struct {
	Group string   `arg:"" help:"The group's ID or name."`
	Name  *string  `placeholder:"NAME" help:"Change the display name."`
	Set   []string `sep:"none" placeholder:"NAME=VALUE" help:"Change a setting, by its element name. A structured value is JSON."`
	Unset []string `placeholder:"NAME" help:"Remove a setting."`
	Until *string  `env:"-" placeholder:"12h|TIME|never" help:"Move the end of a temporary group, or with never clear it."`
	writeFlags
}

func (*groupEditCommand) Help() string {
	return `With no --name, --set, --unset or --until it opens the XML in $VISUAL or $EDITOR. Examples:

	gms group edit sip:fire@example.org
	gms group edit sip:fire@example.org --set on-network-group-priority=7
	gms group edit sip:fire@example.org --name "Night shift" --unset on-network-disabled
	gms group edit sip:flood@example.org --until 6h`
}

func (c *groupEditCommand) Run(ctx context.Context) error {
	end, err := parseUntil(c.Until)
	if err != nil {
		return err
	}
	change := client.GroupChange{Name: c.Name, Settings: client.Settings{}, Until: end}
	for _, name := range c.Unset {
		change.Settings[name] = json.RawMessage("null")
	}
	for _, pair := range c.Set {
		name, value, ok := strings.Cut(pair, "=")
		if !ok {
			return badUsage{fmt.Errorf("--set is %q; it must be NAME=VALUE, like on-network-disabled=true", pair)}
		}
		if slices.Contains(c.Unset, name) {
			return badUsage{fmt.Errorf("%s is both set and unset; keep one", name)}
		}
		change.Settings[name] = settingAsJSON(name, value)
	}
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	if c.Name == nil && c.Until == nil && len(change.Settings) == 0 {
		return c.inEditor(ctx, server)
	}
	_, written, err := server.ChangeGroup(ctx, c.Group, change)
	if err != nil {
		return err
	}
	return c.showChanged(written, end)
}

func (c *groupEditCommand) showChanged(written client.Written, end client.End) error {
	return c.showOutcome(writeOutcome{Group: c.Group, ETag: written.ETag, Warnings: written.Warnings}, "Changed "+c.Group+"."+endSentence("The group", end))
}

// settingAsJSON passes valid JSON through and quotes anything else. The value of a text setting is always quoted.
func settingAsJSON(name, value string) json.RawMessage {
	isText := slices.ContainsFunc(groupedit.GroupSettings(), func(s groupedit.SettingInfo) bool {
		return s.Name == name && (s.Kind == "text" || s.Kind == "hex" || s.Kind == "duration")
	})
	if n, err := strconv.Atoi(value); err == nil && !isText {
		value = strconv.Itoa(n)
	}
	if !isText && json.Valid([]byte(value)) {
		return json.RawMessage(value)
	}
	quoted, _ := json.Marshal(value) // a string always can be
	return quoted
}

func (c *groupEditCommand) inEditor(ctx context.Context, server *client.Client) error {
	address := client.GroupAddress(c.Group)
	doc, err := server.Get(ctx, address)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp("", "gms-group-*.xml")
	if err != nil {
		return err
	}
	_, err = file.WriteString(doc.Body)
	err = errors.Join(err, file.Close())
	if err == nil {
		err = runEditor(file.Name())
	}
	data, readErr := os.ReadFile(file.Name())
	if readErr != nil {
		return errors.Join(err, readErr)
	}
	if string(data) == doc.Body {
		if err = errors.Join(err, os.Remove(file.Name())); err != nil {
			return err
		}
		return c.showOutcome(writeOutcome{Group: c.Group, ETag: doc.ETag}, "Nothing changed.")
	}
	var written client.Written
	if err == nil {
		doc.Body, err = textfile.XML(data)
	}
	if err == nil {
		// Ctrl-C inside an editor reaches this process too, and must not cancel what was then saved.
		written, err = server.Put(context.WithoutCancel(ctx), address, doc, client.IfMatch(doc.ETag))
	}
	switch {
	case errors.Is(err, client.ErrPreconditionFailed):
		return fmt.Errorf("%s changed while you edited it, so nothing was written; edit it again\nYour text is kept in %s", c.Group, file.Name())
	case err != nil:
		return fmt.Errorf("%w\nYour text is kept in %s", err, file.Name())
	}
	return errors.Join(c.showChanged(written, client.End{}), os.Remove(file.Name()))
}

// runEditor goes through the shell, as git does, so that the variable may hold arguments.
func runEditor(file string) error {
	editor := cmp.Or(strings.TrimSpace(os.Getenv("VISUAL")), strings.TrimSpace(os.Getenv("EDITOR")))
	if editor == "" && !isTerminal(os.Stdin) {
		return badUsage{errors.New("there is no editor; set $EDITOR, or give --name, --set, --unset or --until")}
	}
	cmd := exec.Command("sh", "-c", cmp.Or(editor, "vi")+` "$1"`, "sh", file)
	if runtime.GOOS == "windows" {
		words := strings.Fields(cmp.Or(editor, "notepad"))
		cmd = exec.Command(words[0], append(words[1:], file)...)
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the editor failed (%w), so nothing was written; check $VISUAL and $EDITOR", err)
	}
	return nil
}

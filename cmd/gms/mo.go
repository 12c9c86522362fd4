package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/files/textfile"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/mo"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

type moCommand struct {
	Show moShowCommand `cmd:"" default:"withargs" help:"Print the object of an address, a group or a file. The word show may be left out."`
	DDF  moDDFCommand  `cmd:"" name:"ddf" help:"Print the description of an object, for a device management server."`
}

type moShowCommand struct {
	Subject string `arg:"" name:"address|group|file" help:"An address below the XCAP root, a group's ID, or an XML file, which needs no server."`
	User    string `placeholder:"URI" help:"The user whom a group's object is for (default: the caller)."`
	jsonFlag
	serverFlags
}

func (*moCommand) Help() string {
	return `Examples:

	gms mo org.3gpp.mcptt.service-config/global/service-config.xml
	gms mo sip:fire@example.org --user sip:ann@example.org --json
	gms mo profile.xml
	gms mo ddf group`
}

func (c *moShowCommand) Run(ctx context.Context) error {
	if !c.namesFile() {
		return c.showFromServer(ctx)
	}
	if c.User != "" {
		if err := requireIDs("user", c.User); err != nil {
			return err
		}
	}
	tree, err := c.objectInFile()
	if err != nil {
		return err
	}
	if c.JSON {
		return showDocument(string(tree.JSON()))
	}
	return showDocument(tree.TNDS())
}

// namesFile prefers a file that exists to an address, since an export's paths look like addresses.
func (c *moShowCommand) namesFile() bool {
	if _, err := os.Stat(c.Subject); err == nil {
		return namesFile(c.Subject)
	}
	return namesFile(c.Subject) && !strings.Contains(c.Subject, "/users/") && !strings.Contains(c.Subject, "/global/")
}

func (c *moShowCommand) showFromServer(ctx context.Context) error {
	subject := subjectArgument{c.Subject}
	server, err := subject.connectBy(ctx, &c.serverFlags, optionalUserID("user", &c.User))
	if err != nil {
		return err
	}
	address, form := subject.Subject, client.TNDS
	if !subject.isAddress() {
		address = client.GroupAddress(address)
	}
	if c.JSON {
		form = client.JSON
	}
	object, err := server.ManagementObject(ctx, address, c.User, form)
	if errors.Is(err, client.ErrBadRequest) && c.User == "" && strings.HasPrefix(address, client.GroupsAUID+"/") {
		return fmt.Errorf("%w (here, --user)", err)
	} else if err != nil {
		return err
	}
	return showDocument(object.Body)
}

func (c *moShowCommand) objectInFile() (*mo.Node, error) {
	data, err := readValidFile(c.Subject)
	if err != nil {
		return nil, err
	}
	tree, err := c.objectOf(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.Subject, err)
	}
	return tree, nil
}

func (c *moShowCommand) objectOf(data []byte) (*mo.Node, error) {
	switch groups := lint.Groups(data); {
	case len(groups) > 1:
		return nil, fmt.Errorf("it holds %d groups; give a file of one, or import it and give a group's ID", len(groups))
	case len(groups) == 1:
		return c.groupObject(groups[0])
	}
	text, err := textfile.XML(data)
	if err != nil {
		return nil, err
	}
	doc, err := xmldoc.Parse(text, xmldoc.Limits{})
	if err != nil {
		return nil, err
	}
	if _, ok := configdoc.KindOf(doc); !ok {
		return nil, errors.New("only a group or a configuration document has a management object")
	}
	return mo.FromConfiguration(doc)
}

func (c *moShowCommand) groupObject(g *groupdoc.Group) (*mo.Node, error) {
	if c.User == "" {
		return nil, badUsage{errors.New("a group's object is for one user; name one with --user")}
	}
	estimate, err := estimateInFile(g, c.User)
	if err != nil {
		return nil, err
	}
	facts := estimate.Facts
	if g.Temporary || facts.Unresolved {
		showNote("note: external lists or constituents could change the Allowed leaves; give the group's ID to ask the server")
	} else if !facts.Member {
		showNote("note: %s is not a member, so every Allowed leaf is false", c.User)
	}
	return mo.FromGroup(g, facts, "")
}

type moDDFCommand struct {
	Object string `arg:"" optional:"" help:"An object's name, such as group (default: all of them)."`
}

func (c *moDDFCommand) Run() error {
	names := mo.Objects()
	if c.Object != "" {
		names = []string{c.Object}
	}
	ddf, err := mo.DDF(names...)
	if err != nil {
		return badUsage{err}
	}
	return showDocument(ddf)
}

package main

import (
	"context"
	"errors"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/when"
)

type keyCommand struct {
	List   keyListCommand   `cmd:"" help:"List a group's last keys: how old each is, and why it was made."`
	Rotate keyRotateCommand `cmd:"" help:"Replace the key of one group, or of all."`
}

type keyListCommand struct {
	Group string `arg:"" help:"The group's ID or name."`
	jsonFlag
	serverFlags
}

func (*keyListCommand) Help() string {
	return `The newest key comes first. The keys themselves go only to members' radios. Example:

	gms key list "Fire Main"`
}

func (c *keyListCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	list, err := server.Keys(ctx, c.Group)
	switch {
	case err != nil:
		return err
	case c.JSON:
		return showJSON(list)
	case len(list.Keys) == 0 && list.Problem != "":
		showLine("No key: %s.", list.Problem)
		return nil
	case len(list.Keys) == 0:
		showLine("%s has no key yet. One is made when a member first asks.", c.Group)
		return nil
	}
	showKeyProblem(list)
	rows := [][]string{{"KEY", "AGE", "EXPIRES", "WHY IT WAS MADE"}}
	for _, key := range list.Keys {
		rows = append(rows, []string{key.ID, when.Age(key.Activation, time.Now()), localTimestamp(key.Expiry), key.Cause.Words()})
	}
	return showTable(rows)
}

func showKeyProblem(list client.KeyList) {
	if list.Problem != "" {
		showWarnings([]string{list.Problem})
	}
}

// A variable must not turn the replacement of one key into that of all.
type keyRotateCommand struct {
	Group     string `arg:"" optional:"" help:"The group's ID or name."`
	All       bool   `env:"-" help:"Replace every group's key, as after restoring a backup."`
	NewSecret bool   `env:"-" help:"With --all, when the file key-secret is lost: make keys from the answering replica's file, which is created if it is missing."`
	jsonFlag
	serverFlags
}

func (*keyRotateCommand) Help() string {
	return `Members who subscribe get the new key at once. It cannot be undone. A key is replaced by itself when a member leaves. Examples:

	gms key rotate "Fire Main"
	gms key rotate --all`
}

func (c *keyRotateCommand) Run(ctx context.Context) error {
	switch {
	case c.All == (c.Group != ""):
		return badUsage{errors.New("give either a group or --all")}
	case c.All:
		return c.rotateAll(ctx)
	case c.NewSecret:
		return badUsage{errors.New("--new-secret changes every group's key, so it goes with --all")}
	}
	server, err := c.connectAbout(ctx, groupIDsOrNames(&c.Group))
	if err != nil {
		return err
	}
	list, err := server.RotateKey(ctx, c.Group)
	switch {
	case err != nil:
		return err
	case c.JSON:
		return showJSON(list)
	case list.Problem != "" || len(list.Keys) == 0:
		showKeyProblem(list)
		showLine("Retired the key of %s. No new one can be handed out yet.", c.Group)
	default:
		showLine("Replaced the key of %s. The new one is %s.", c.Group, list.Keys[0].ID)
	}
	return nil
}

func (c *keyRotateCommand) rotateAll(ctx context.Context) error {
	server, err := c.connect()
	if err != nil {
		return err
	}
	if err := server.RotateAllKeys(ctx, client.Rotation{NewSecret: c.NewSecret}); err != nil {
		return err
	}
	if c.JSON {
		return showJSON(struct {
			All       bool `json:"all"`
			NewSecret bool `json:"newSecret"`
		}{true, c.NewSecret})
	}
	showLine("Replaced every group's key. Each new one is made when it is next needed.")
	if c.NewSecret {
		showLine("Copy the file key-secret from the data directory of the replica that answered to every other replica.")
	}
	return nil
}

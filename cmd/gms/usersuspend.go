package main

import "context"

type userSuspendCommand struct {
	userArgument
	Reason string `env:"-" placeholder:"TEXT" help:"Why, for other administrators."`
	jsonFlag
	serverFlags
}

func (*userSuspendCommand) Help() string {
	return `Every replica refuses the user from its next request. The user keeps its groups, and only gms user resume lifts the suspension. Example:

	gms user suspend ann --reason "radio stolen"`
}

func (c *userSuspendCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User))
	if err != nil {
		return err
	}
	u, written, err := server.SuspendUser(ctx, c.User, c.Reason)
	if err != nil {
		return err
	}
	o := writeOutcome{User: u.ID, ETag: u.ETag, Warnings: written.Warnings, Undo: c.commandLine("user", "resume", u.ID)}
	return c.showOutcome(o, "Suspended "+u.ID+". Its tokens are refused from now on.")
}

type userResumeCommand struct {
	userArgument
	jsonFlag
	serverFlags
}

func (*userResumeCommand) Help() string {
	return `Tokens that were issued before stay refused, so the user must log in again. Example:

	gms user resume ann`
}

func (c *userResumeCommand) Run(ctx context.Context) error {
	server, err := c.connectAbout(ctx, userIDs(&c.User))
	if err != nil {
		return err
	}
	written, err := server.ResumeUser(ctx, c.User)
	if err != nil {
		return err
	}
	return c.showOutcome(writeOutcome{User: c.User, Warnings: written.Warnings}, "Resumed "+c.User+". It must log in again.")
}

package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/uri"
)

type dataDirFlag struct {
	DataDir string `default:"./gms-data" placeholder:"DIR" help:"The folder that holds the token signing key and the SQLite database (default ${default})."`
}

type tokenCommand struct {
	User string        `required:"" placeholder:"URI" help:"The user's ID, which the token gives for MCPTT, MCVideo and MCData alike."`
	Role []string      `enum:"admin,server,regroup" placeholder:"ROLE" help:"A role: admin, server or regroup."`
	TTL  time.Duration `default:"1h" help:"How long the token lasts."`
	dataDirFlag
}

func (c *tokenCommand) Validate() error {
	if err := uri.Check(c.User); err != nil && c.User != "" {
		return fmt.Errorf("--user is %q; %w", c.User, err)
	}
	if c.TTL <= 0 {
		return errors.New("--ttl must be above zero, such as 1h")
	}
	return nil
}

func (c *tokenCommand) Run() error {
	var roles auth.Roles
	for _, name := range c.Role {
		role, err := auth.ParseRole(name)
		if err != nil {
			return badUsage{err}
		}
		roles |= role
	}
	key, err := auth.OpenKey(c.DataDir)
	if err != nil {
		return err
	}
	token, err := key.Sign(c.User, roles, c.TTL)
	if err == nil {
		fmt.Println(token)
	}
	return err
}

package gmstest

import (
	"context"

	"github.com/mcx-gms/gms/api/client"
)

// Role is a right beyond a user's own.
type Role string

// The roles of `gms token`.
const (
	RoleAdmin   Role = "admin"
	RoleServer  Role = "server"
	RoleRegroup Role = "regroup"
)

// Token returns a bearer token for any user. It lasts a day.
func (c *Container) Token(ctx context.Context, user string, roles ...Role) (string, error) {
	arguments := []string{"--ttl=24h", "--user=" + user}
	for _, role := range roles {
		arguments = append(arguments, "--role="+string(role))
	}
	return c.runCommand(ctx, "token", arguments...)
}

// Client returns a client that acts as a user.
func (c *Container) Client(ctx context.Context, user string, roles ...Role) (*client.Client, error) {
	token, err := c.Token(ctx, user, roles...)
	if err != nil {
		return nil, err
	}
	return client.New(c.URL(), token), nil
}

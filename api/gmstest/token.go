package gmstest

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/testcontainers/testcontainers-go/exec"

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
	command := []string{"gms", "token", "--ttl=24h", "--user=" + user}
	for _, role := range roles {
		command = append(command, "--role="+string(role))
	}
	code, output, err := c.Exec(ctx, command, exec.Multiplexed())
	if err != nil {
		return "", fmt.Errorf("gms token: %w", err)
	}
	printed, err := io.ReadAll(output)
	if err != nil {
		return "", fmt.Errorf("gms token: %w", err)
	}
	text := strings.TrimSpace(string(printed))
	if code != 0 {
		return "", fmt.Errorf("gms token exited with %d: %s", code, text)
	}
	return text, nil
}

// Client returns a client that acts as a user.
func (c *Container) Client(ctx context.Context, user string, roles ...Role) (*client.Client, error) {
	token, err := c.Token(ctx, user, roles...)
	if err != nil {
		return nil, err
	}
	return client.New(c.URL(), token), nil
}

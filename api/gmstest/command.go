package gmstest

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/testcontainers/testcontainers-go/exec"
)

// runCommand runs a command of gms in the container, and returns what it prints.
func (c *Container) runCommand(ctx context.Context, name string, arguments ...string) (string, error) {
	code, output, err := c.Exec(ctx, append([]string{"gms", name}, arguments...), exec.Multiplexed())
	if err != nil {
		return "", fmt.Errorf("gms %s: %w", name, err)
	}
	printed, err := io.ReadAll(output)
	if err != nil {
		return "", fmt.Errorf("gms %s: %w", name, err)
	}
	text := strings.TrimSpace(string(printed))
	if code != 0 {
		return "", fmt.Errorf("gms %s exited with %d: %s", name, code, text)
	}
	return text, nil
}

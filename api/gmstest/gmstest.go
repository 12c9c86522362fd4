package gmstest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/wait"

	"github.com/mcx-gms/gms/api/client"
)

// ownAdmin makes the module's own requests. It is not Admin, whom a test may suspend.
const ownAdmin = "sip:gmstest@mcx.example.org"

// Container is a running server.
type Container struct {
	testcontainers.Container
	ports    ports
	database *database
	admin    *client.Client
	// loadPostponed says that the files in loadDir wait for init.
	loadPostponed bool
	loaded        state
}

// Run starts a server and waits until it is ready. It also takes testcontainers'
// own options. A Container that comes with an error must still be terminated.
func Run(ctx context.Context, image string, opts ...testcontainers.ContainerCustomizer) (*Container, error) {
	var s settings
	for _, opt := range opts {
		if apply, ok := opt.(Option); ok {
			apply(&s)
		}
	}
	c := &Container{}
	err := c.start(ctx, image, s, opts)
	if err == nil {
		c.admin, err = c.Client(ctx, ownAdmin, RoleAdmin)
	}
	if err == nil && s.init != nil {
		err = c.initAndLoad(ctx, *s.init)
	}
	if err == nil {
		c.loaded, err = c.readState(ctx)
	}
	switch {
	case err == nil:
		return c, nil
	case c.Container == nil:
		return nil, fmt.Errorf("run gms: %w", errors.Join(err, c.Terminate(context.WithoutCancel(ctx))))
	}
	return c, fmt.Errorf("run gms: %w%s", err, c.lastWords(ctx))
}

func (c *Container) start(ctx context.Context, image string, s settings, opts []testcontainers.ContainerCustomizer) error {
	host, err := engineHost(ctx)
	if err != nil {
		return err
	}
	if s.postgresImage != "" {
		c.database = &database{}
		if err := c.database.start(ctx, s.postgresImage); err != nil {
			return fmt.Errorf("start PostgreSQL: %w", err)
		}
	}
	for attempt := 1; ; attempt++ {
		if c.ports, err = choosePorts(host, s.sip); err != nil {
			return err
		}
		all := append(c.ports.options(), testcontainers.WithWaitStrategy(
			wait.ForHTTP("/readyz").WithPort(httpPort).WithPollInterval(50*time.Millisecond)))
		all = append(all, opts...)
		if s.init != nil {
			all = append(all, testcontainers.CustomizeRequestOption(c.postponeLoad))
		}
		if c.database != nil {
			all = append(all, c.database.options()...)
		}
		started, err := testcontainers.Run(ctx, image, all...)
		if started != nil {
			c.Container = started
		}
		if !isClash(err) || attempt == 5 {
			return err
		}
		if err := testcontainers.TerminateContainer(started); err != nil {
			return err
		}
		c.Container = nil
	}
}

// lastWords is the end of the log, where a server says why it did not start.
func (c *Container) lastWords(ctx context.Context) string {
	logs, err := c.Logs(ctx)
	if err != nil {
		return ""
	}
	defer logs.Close()
	text, _ := io.ReadAll(logs) // a part is better than nothing
	return strings.TrimRight("\n"+string(text[max(0, len(text)-4096):]), "\n")
}

// Terminate removes the server, and its database if it has one.
func (c *Container) Terminate(ctx context.Context, opts ...testcontainers.TerminateOption) error {
	if c == nil {
		return nil
	}
	var err error
	if c.Container != nil {
		err = c.Container.Terminate(ctx, opts...)
	}
	if c.database != nil {
		err = errors.Join(err, c.database.remove(ctx))
		c.database = nil
	}
	return err
}

// URL is where the host reaches the server, such as http://127.0.0.1:40123.
func (c *Container) URL() string { return c.ports.url() }

// XCAPRoot is the XCAP root, with no slash at its end.
func (c *Container) XCAPRoot() string { return c.URL() + "/xcap-root" }

// SIPAddress is the HOST:PORT of SIP over both UDP and TCP. It is "" without WithSIP.
func (c *Container) SIPAddress() string { return c.ports.sipAddress() }

package gmstest

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/network"
	"github.com/testcontainers/testcontainers-go/wait"
)

// database is one server's PostgreSQL, on a network that only the two share.
type database struct {
	network   *testcontainers.DockerNetwork
	container *testcontainers.DockerContainer
	password  string
}

func (d *database) start(ctx context.Context, image string) (err error) {
	if d.network, err = network.New(ctx); err != nil {
		return err
	}
	d.password = rand.Text()
	d.container, err = testcontainers.Run(ctx, image,
		network.WithNetwork([]string{"gms-database"}, d.network),
		testcontainers.WithEnv(map[string]string{"POSTGRES_USER": "gms", "POSTGRES_PASSWORD": d.password}),
		testcontainers.WithCmd("postgres", "-c", "fsync=off"),
		// Over TCP, because the official image first runs a server on its socket alone.
		testcontainers.WithWaitStrategy(wait.ForExec([]string{"pg_isready", "-h", "127.0.0.1", "-U", "gms"})))
	return err
}

func (d *database) options() []testcontainers.ContainerCustomizer {
	return []testcontainers.ContainerCustomizer{
		network.WithNetwork(nil, d.network),
		withEnv("GMS_DATABASE_URL", "postgres://gms:"+d.password+"@gms-database/gms?sslmode=disable"),
	}
}

func (d *database) remove(ctx context.Context) error {
	err := d.container.Terminate(ctx)
	if d.network != nil {
		err = errors.Join(err, d.network.Remove(ctx))
	}
	return err
}

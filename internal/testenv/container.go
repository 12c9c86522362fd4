package testenv

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/modules/postgres"
)

const postgresImage = "postgres:17-alpine"

// startContainer runs PostgreSQL in Docker. Any failure is errUnavailable,
// since an engine that is stopped or cannot pull is as good as none.
func startContainer() (databaseURL string, release func() error, err error) {
	if engine() != nil {
		return "", nil, errUnavailable
	}
	// testcontainers panics when it finds no engine.
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v", errUnavailable, r)
		}
	}()

	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	defer cancel()
	container, err := postgres.Run(ctx, postgresImage, postgres.WithPassword(rand.Text()), postgres.BasicWaitStrategies())
	release = func() error { return testcontainers.TerminateContainer(container) }
	if err == nil {
		databaseURL, err = container.ConnectionString(ctx, "sslmode=disable")
	}
	if err != nil {
		return "", nil, fmt.Errorf("%w: %w", errUnavailable, errors.Join(err, release()))
	}
	return databaseURL, release, nil
}

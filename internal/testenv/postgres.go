package testenv

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// errUnavailable means that the machine has no way to run PostgreSQL, which
// skips a test. A PostgreSQL that is there and does not start fails it.
var errUnavailable = errors.New("PostgreSQL (GMS_TEST_DATABASE_URL, its server binaries, or Docker)")

// shared is the one server of a test binary. It outlives each test, because
// starting it takes a second or more.
var shared server

type server struct {
	once    sync.Once
	url     string
	err     error
	release func() error
}

func (s *server) start() {
	if s.url = os.Getenv("GMS_TEST_DATABASE_URL"); s.url != "" {
		return
	}
	bin, found := postgresBinaries()
	if !found {
		s.url, s.release, s.err = startContainer()
		return
	}
	var c *Cluster
	if c, s.err = startCluster(bin); s.err == nil {
		s.url, s.release = c.URL(), c.destroy
	}
}

func (s *server) stop() error {
	if s.release == nil {
		return nil
	}
	return s.release()
}

// Postgres returns the URL of a fresh, empty database, which is dropped when
// the test ends. The server is GMS_TEST_DATABASE_URL, else a throwaway cluster
// from installed binaries, else a container; with none, the test is skipped.
func Postgres(t testing.TB) string {
	t.Helper()
	shared.once.Do(shared.start)
	if errors.Is(shared.err, errUnavailable) {
		skip(t, shared.err.Error())
	}
	if shared.err != nil {
		t.Fatalf("starting PostgreSQL: %v", shared.err)
	}
	u, err := url.Parse(shared.url)
	if err != nil || !strings.HasPrefix(u.Scheme, "postgres") {
		t.Fatal("GMS_TEST_DATABASE_URL must be a postgres:// URL")
	}

	name := "gms_test_" + strings.ToLower(rand.Text())
	if err := execute(shared.url, "CREATE DATABASE "+name+" TEMPLATE template0 ENCODING 'UTF8'"); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := execute(shared.url, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})

	// A dbname parameter would override the path.
	query := u.Query()
	query.Del("dbname")
	u.Path, u.RawQuery = "/"+name, query.Encode()
	return u.String()
}

func execute(databaseURL, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, databaseURL)
	if err == nil {
		_, err = conn.Exec(ctx, statement)
		err = errors.Join(err, conn.Close(ctx))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", statement, err)
	}
	return nil
}

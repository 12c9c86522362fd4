package gmstest

import (
	"bytes"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/testcontainers/testcontainers-go"

	"github.com/mcx-gms/gms/api/client"
)

// Identities of the demo.
const (
	Admin  = "sip:admin@mcx.example.org"
	UserA  = "sip:user-a@mcx.example.org"
	UserB  = "sip:user-b@mcx.example.org"
	UserC  = "sip:user-c@mcx.example.org"
	GroupA = "sip:mcptt-group-a@mcx.example.org"
	GroupD = "sip:mcptt-group-d@mcx.example.org"
)

const loadDir = "/load"

type settings struct {
	sip           bool
	postgresImage string
	// init is nil without WithInit.
	init *client.Init
}

// Option is a choice that Run acts on itself.
type Option func(*settings)

// Customize leaves the request alone. It lets an Option stand among testcontainers' own.
func (Option) Customize(*testcontainers.GenericContainerRequest) error { return nil }

// WithSIP takes subscriptions over UDP and TCP, and notifies each change at once.
func WithSIP() Option { return func(s *settings) { s.sip = true } }

// WithPostgres keeps the documents in a second container, of an image such as
// postgres:17-alpine. Terminate removes it too.
func WithPostgres(image string) Option { return func(s *settings) { s.postgresImage = image } }

// WithInit runs `gms init` for a domain before any files are loaded. Users then have derived
// profiles, and a roster may have bare IDs and a template column.
func WithInit(domain string) Option {
	return func(s *settings) { s.init = &client.Init{Domain: domain} }
}

// WithDemo loads the conformance groups and configuration documents.
func WithDemo() testcontainers.CustomizeRequestOption { return withEnv("GMS_DEMO", "true") }

// WithKMS runs the embedded key management server, so that protected groups have keys. WithDemo does so too.
func WithKMS() testcontainers.CustomizeRequestOption { return withEnv("GMS_KMS_EMBEDDED", "true") }

// WithStrict makes the server reject the non-standard XML and requests that some deployed clients send.
func WithStrict() testcontainers.CustomizeRequestOption { return withEnv("GMS_STRICT", "true") }

func withEnv(name, value string) testcontainers.CustomizeRequestOption {
	return testcontainers.WithEnv(map[string]string{name: value})
}

// WithDocuments loads XML files, and folders such as `gms export` writes.
func WithDocuments(paths ...string) testcontainers.CustomizeRequestOption {
	return func(req *testcontainers.GenericContainerRequest) error {
		for _, from := range paths {
			if err := load(req, from); err != nil {
				return fmt.Errorf("load %s: %w", from, err)
			}
		}
		return nil
	}
}

// WithRoster loads a CSV, TSV or xlsx file of groups and members.
func WithRoster(path string) testcontainers.CustomizeRequestOption { return WithDocuments(path) }

func load(req *testcontainers.GenericContainerRequest, from string) error {
	info, err := os.Stat(from)
	if err != nil {
		return err
	}
	// A folder each, so that two files of one name both arrive.
	to := path.Join(loadDir, strconv.Itoa(len(req.Files)))
	if !info.IsDir() {
		switch strings.ToLower(filepath.Ext(from)) {
		case ".xml", ".csv", ".tsv", ".xlsx":
			to = path.Join(to, info.Name())
		default:
			return fmt.Errorf("the server would skip %s; its name must end in .xml, .csv, .tsv or .xlsx", info.Name())
		}
	}
	return copyTree(req, from, to)
}

// copyTree copies rather than mounts, so that the files' permissions and a remote engine do not matter.
func copyTree(req *testcontainers.GenericContainerRequest, from, to string) error {
	if info, err := os.Stat(from); err != nil {
		return err
	} else if !info.IsDir() {
		content, err := os.ReadFile(from)
		if err != nil {
			return err
		}
		req.Files = append(req.Files, testcontainers.ContainerFile{Reader: bytes.NewReader(content), ContainerFilePath: to, FileMode: 0o644})
		return withEnv("GMS_LOAD", loadDir)(req)
	}
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		if err == nil && !strings.HasPrefix(entry.Name(), ".") {
			err = copyTree(req, filepath.Join(from, entry.Name()), path.Join(to, entry.Name()))
		}
	}
	return err
}

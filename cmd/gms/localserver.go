package main

import (
	"cmp"
	"encoding/json"
	"log/slog"
	"path/filepath"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/files/textfile"
)

// localServer is what gms serve leaves in its data directory, so that commands find it.
type localServer struct {
	URL string `json:"url"`
	// Certificate is the path of the server's TLS certificate, which commands trust.
	Certificate string `json:"certificate,omitempty"`
	// Admin is the name under which commands act.
	Admin string `json:"admin"`
	// Postgres says that a SQLite database in the directory is not the one in use.
	Postgres bool `json:"postgres,omitempty"`
}

func localServerFile(dataDir string) string { return filepath.Join(dataDir, "server.json") }

func (l localServer) saveIn(dataDir string) error {
	text, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return textfile.Replace(localServerFile(dataDir), string(text), 0o600)
}

// localAdmin is the ID under which the holder of the data directory acts.
func (c *serveCommand) localAdmin() string {
	if c.Demo {
		return demo.Owner
	}
	return "sip:admin@" + cmp.Or(c.Domain, "localhost")
}

// recordAddress tells the commands that share the data directory where the server is.
func (c *serveCommand) recordAddress(url string, log *slog.Logger) {
	local := localServer{URL: url, Admin: c.localAdmin(), Postgres: c.DatabaseURL != ""}
	if c.TLSCert != "" {
		local.Certificate = absolute(c.TLSCert)
	}
	// The directory may be read-only, or unused.
	if err := local.saveIn(c.DataDir); err != nil {
		log.Debug("commands will need --url", "error", err)
	}
}

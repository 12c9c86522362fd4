package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"os/user"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/uri"
)

// serverFlags say which server a command talks to.
type serverFlags struct {
	URL   string `placeholder:"URL" help:"The server (default: the one that runs from the data directory)."`
	Token string `placeholder:"TOKEN" help:"A bearer token (default: an administrator's, signed with the data directory's key)."`
	dataDirFlag

	// change is the ID of the last change that the command made. The server tells only administrators.
	change int64
}

// find returns the server that the flags name, and how to reach it.
func (f *serverFlags) find() (localServer, *http.Client, error) {
	local := localServer{URL: "http://127.0.0.1:8080", Admin: "sip:admin@localhost"}
	if text, err := os.ReadFile(localServerFile(f.DataDir)); err == nil {
		if err := json.Unmarshal(text, &local); err != nil {
			return local, nil, fmt.Errorf("%s is damaged; restart gms serve to write it again", localServerFile(f.DataDir))
		}
	}
	address := cmp.Or(f.URL, local.URL)
	if uri.WebScheme(address) == "" {
		return local, nil, badUsage{fmt.Errorf("--url is %q; it must be like https://gms.example.org", address)}
	}
	if address != local.URL || local.Certificate == "" {
		local.URL = address
		return local, http.DefaultClient, nil
	}
	pinned, err := trustingOnly(local.Certificate)
	return local, pinned, err
}

func (f *serverFlags) connect() (*client.Client, error) {
	local, web, err := f.find()
	if err != nil {
		return nil, err
	}
	options := []client.Option{client.WithHTTPClient(web), client.WithChangeListener(func(id int64) { f.change = id })}
	if f.Token == "" {
		key, err := auth.ReadKey(f.DataDir)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, f.noKey()
		} else if err != nil {
			return nil, err
		}
		options = append(options, client.WithTokenSource(func(context.Context) (string, error) {
			return key.SignFor(systemUser(), local.Admin, auth.Admin, 10*time.Minute)
		}))
	}
	return client.New(local.URL, f.Token, options...), nil
}

// systemUser names who runs this process, since all local commands act as the same administrator.
func systemUser() string {
	name := fmt.Sprint("uid ", os.Getuid()) // a container may have no name for its user
	if current, err := user.Current(); err == nil {
		name = current.Username
	}
	if caller := os.Getenv("SUDO_USER"); caller != "" && caller != name {
		return caller + " as " + name
	}
	return name
}

// noKey explains why a command cannot sign a token of its own.
func (f *serverFlags) noKey() error {
	if _, err := os.Stat(localServerFile(f.DataDir)); err == nil {
		return fmt.Errorf("the server that runs from %s signs no tokens; give --token, from its identity server", f.DataDir)
	}
	return fmt.Errorf("no server has run from %s; start one with gms serve, or give --data-dir, or --url and --token", f.DataDir)
}

// trustingOnly accepts the certificate in a file and no other, whatever name it is for.
func trustingOnly(file string) (*http.Client, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	own, rest := pem.Decode(text)
	for own != nil && own.Type != "CERTIFICATE" {
		own, rest = pem.Decode(rest)
	}
	return &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{
		InsecureSkipVerify: true, // VerifyConnection does it, without the name
		VerifyConnection: func(state tls.ConnectionState) error {
			if own == nil || !bytes.Equal(own.Bytes, state.PeerCertificates[0].Raw) {
				return fmt.Errorf("the server's certificate is not the one in %s", file)
			}
			return nil
		},
	}}}, nil
}

package server

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

// certificate follows a pair of files, so that a renewal needs no restart.
type certificate struct {
	certFile, keyFile string
	log               *slog.Logger

	mu      sync.Mutex
	current *tls.Certificate
	read    time.Time
	failing bool
}

// newTLSConfig serves the certificate that two files hold at the time of each handshake, give or take a second.
func newTLSConfig(certFile, keyFile string, log *slog.Logger) (*tls.Config, error) {
	first, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("reading --tls-cert and --tls-key: %w", err)
	}
	c := &certificate{certFile: certFile, keyFile: keyFile, log: log, current: &first, read: time.Now()}
	return &tls.Config{GetCertificate: c.get, MinVersion: tls.VersionTLS12}, nil
}

// get keeps the last good pair while the files are half written or do not match.
func (c *certificate) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Since(c.read) < time.Second {
		return c.current, nil
	}
	next, err := tls.LoadX509KeyPair(c.certFile, c.keyFile)
	switch {
	case err != nil && !c.failing:
		c.log.Error("the certificate files cannot be used; serving the previous certificate", "error", err)
	case err == nil:
		if !next.Leaf.Equal(c.current.Leaf) {
			c.log.Info("serving a new certificate", "expires", next.Leaf.NotAfter)
		}
		c.current = &next
	}
	c.read, c.failing = time.Now(), err != nil
	return c.current, nil
}

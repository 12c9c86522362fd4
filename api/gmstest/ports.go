package gmstest

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strings"

	"github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/testcontainers/testcontainers-go"
)

const httpPort = "8080/tcp"

// ports are the host's. They are chosen before the start, because the server
// writes them into its answers, and so that UDP and TCP share one for SIP.
type ports struct{ host, http, sip string }

func engineHost(ctx context.Context) (string, error) {
	provider, err := testcontainers.NewDockerProvider()
	if err != nil {
		return "", err
	}
	host, err := provider.DaemonHost(ctx)
	if host == "localhost" {
		host = "127.0.0.1" // over UDP, nothing falls back from ::1
	}
	return host, errors.Join(err, provider.Close())
}

func choosePorts(host string, sip bool) (ports, error) {
	p := ports{host: host}
	var err error
	p.http, err = freePort()
	for err == nil && sip && (p.sip == "" || p.sip == p.http) {
		p.sip, err = freePort()
	}
	return p, err
}

func freePort() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	return port, errors.Join(err, listener.Close())
}

// isClash reports whether a chosen port was taken. The engine says so only in words.
func isClash(err error) bool {
	if err == nil {
		return false
	}
	text := strings.ToLower(err.Error())
	return strings.Contains(text, "port is already allocated") || strings.Contains(text, "address already in use") ||
		strings.Contains(text, "ports are not available")
}

func (p ports) url() string { return "http://" + net.JoinHostPort(p.host, p.http) }

func (p ports) sipAddress() string {
	if p.sip == "" {
		return ""
	}
	return net.JoinHostPort(p.host, p.sip)
}

func (p ports) options() []testcontainers.ContainerCustomizer {
	env := map[string]string{"GMS_PUBLIC_URL": p.url()}
	mapped := map[string]string{httpPort: p.http}
	if p.sip != "" {
		env["GMS_SIP_LISTEN"], env["GMS_SIP_PUBLIC_ADDRESS"], env["GMS_NOTIFY_INTERVAL"] = "0.0.0.0:5060", p.sipAddress(), "0s"
		mapped["5060/tcp"], mapped["5060/udp"] = p.sip, p.sip
	}
	// A local engine need not show a test's server to the network.
	var only netip.Addr
	if address, err := netip.ParseAddr(p.host); err == nil && address.IsLoopback() {
		only = address
	}
	options := []testcontainers.ContainerCustomizer{testcontainers.WithEnv(env)}
	for inside, outside := range mapped {
		options = append(options, testcontainers.WithExposedPorts(inside), testcontainers.WithHostConfigModifier(func(config *container.HostConfig) {
			if config.PortBindings == nil {
				config.PortBindings = network.PortMap{}
			}
			config.PortBindings[network.MustParsePort(inside)] = []network.PortBinding{{HostIP: only, HostPort: outside}}
		}))
	}
	return options
}

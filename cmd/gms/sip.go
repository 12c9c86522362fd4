package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"time"

	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/xcap"
)

type sipFlags struct {
	SIPListen        string        `name:"sip-listen" placeholder:"HOST:PORT" help:"Take subscriptions over UDP and TCP."`
	SIPTLSListen     string        `name:"sip-tls-listen" placeholder:"HOST:PORT" help:"Take them over TLS, with --tls-cert."`
	SIPPublicAddress string        `name:"sip-public-address" placeholder:"HOST[:PORT]" help:"Where subscribers reach SIP, if not where it listens."`
	SIPMinExpires    time.Duration `name:"sip-min-expires" default:"1m" help:"The shortest subscription."`
	NotifyInterval   time.Duration `default:"5s" help:"Merge the changes that follow a NOTIFY within this time."`
}

func (f sipFlags) validate(hasCertificate bool) error {
	switch {
	case f.SIPTLSListen != "" && !hasCertificate:
		return errors.New("--sip-tls-listen needs --tls-cert and --tls-key")
	case f.NotifyInterval < 0:
		return errors.New("--notify-interval must be 0s or more")
	case f.SIPMinExpires < 0 || f.SIPMinExpires > time.Hour:
		return errors.New("--sip-min-expires must be from 0s to 1h")
	}
	return errors.Join(checkListen("--sip-listen", f.SIPListen), checkListen("--sip-tls-listen", f.SIPTLSListen))
}

// notifier is nil if no flag asks for SIP.
func (c *serveCommand) notifier(ctx context.Context, p parts, tlsConfig *tls.Config, web net.Addr) (*notify.Notifier, error) {
	if c.SIP.SIPListen == "" && c.SIP.SIPTLSListen == "" {
		return nil, nil
	}
	endpoint, err := sipevent.Listen(sipevent.Config{
		Listen: c.SIP.SIPListen, TLSListen: c.SIP.SIPTLSListen, TLS: tlsConfig, PublicAddress: c.SIP.SIPPublicAddress,
		TrustsProxy: p.authenticator.TrustsProxy, Event: notify.Event, Accepts: notify.BodyTypes, KeptConnections: c.Limits.MaxSubscriptions, Log: p.log,
	})
	if err != nil {
		return nil, err
	}
	machine, err := os.Hostname()
	if err != nil {
		return nil, err
	}
	return notify.New(ctx, notify.Config{
		Endpoint: endpoint, Documents: p.documents, Store: p.store, Authenticator: p.authenticator, Throttle: p.throttle, Log: p.log,
		Answered: func(status int, took time.Duration) { p.metrics.Observe("sip", "SUBSCRIBE", status, took) },
		Root:     c.rootByHost(web, tlsConfig != nil),
		Address:  fmt.Sprint(url.PathEscape(machine), " ", endpoint.Addr(), " ", endpoint.TLSAddr()),
		Interval: c.SIP.NotifyInterval, MinExpires: c.SIP.SIPMinExpires, Strict: c.Strict,
		MaxResources: c.Limits.MaxResources, MaxSubscriptions: c.Limits.MaxSubscriptions, Limits: c.Limits.xml(),
	})
}

// rootByHost gives a wildcard listener the host by which the subscriber reached SIP.
func (c *serveCommand) rootByHost(web net.Addr, secure bool) func(string) string {
	if c.PublicURL != "" {
		return func(string) string { return c.PublicURL + xcap.RootPath }
	}
	return func(host string) string { return listenerURL(web, host, secure) + xcap.RootPath }
}

func printSIPAddresses(endpoint *sipevent.Endpoint) {
	if address := endpoint.Addr(); address.IsValid() {
		fmt.Println("SIP is at", address)
	}
	if address := endpoint.TLSAddr(); address.IsValid() {
		fmt.Println("SIP over TLS is at", address)
	}
}

package main

import (
	"errors"
	"time"

	"github.com/mcx-gms/gms/internal/server"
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

func (f sipFlags) config() server.SIP {
	return server.SIP{
		Listen: f.SIPListen, TLSListen: f.SIPTLSListen, PublicAddress: f.SIPPublicAddress,
		MinExpires: f.SIPMinExpires, NotifyInterval: f.NotifyInterval,
	}
}

package main

import (
	"errors"
	"time"

	"github.com/mcx-gms/gms/internal/server"
)

type sipFlags struct {
	SIPListen        string        `name:"sip-listen" placeholder:"HOST:PORT" help:"Accept SIP subscriptions at this address, over UDP and TCP."`
	SIPTLSListen     string        `name:"sip-tls-listen" placeholder:"HOST:PORT" help:"Accept SIP subscriptions at this address, over TLS. Needs --tls-cert."`
	SIPPublicAddress string        `name:"sip-public-address" placeholder:"HOST[:PORT]" help:"The address at which subscribers reach SIP, if it differs from the listening address."`
	SIPMinExpires    time.Duration `name:"sip-min-expires" default:"1m" help:"The shortest lifetime that a subscriber may ask for."`
	NotifyInterval   time.Duration `default:"5s" help:"After a NOTIFY, collect further changes for this long and send them together."`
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

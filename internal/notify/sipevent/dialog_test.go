package sipevent

import (
	"encoding/json"
	"net/netip"
	"reflect"
	"testing"
)

const storedDialog = `{"callId":"c","localTag":"l","remoteTag":"r","localUri":"sip:gms","remoteUri":"sip:a",` +
	`"target":"sip:ue","routes":["sip:p;lr"],"eventId":"4","source":"192.0.2.1:5061","transport":"TLS","secure":true}`

func stored(t *testing.T) (d Dialog) {
	equal(t, "the error", json.Unmarshal([]byte(storedDialog), &d), nil)
	return d
}

func TestStoredFormAndIDAreStable(t *testing.T) {
	d := stored(t)
	equal(t, "the JSON", string(must(json.Marshal(d))), storedDialog)
	equal(t, "the ID", d.ID(), "31c38387165fad11ed13f38e53283a9c") // SHA-256 of "c\nl\nr\n4", cut in half
}

func TestRefreshMovesTargetAndSourceButNotRoutes(t *testing.T) {
	for _, c := range []struct {
		target, source string
		transport      Transport
		wantTarget     string
		retargeted     bool
	}{
		{"sip:ue", "192.0.2.1:4000", TLS, "sip:ue", false},
		{"", "192.0.2.1:5061", TLS, "sip:ue", false},
		{"sip:new", "192.0.2.1:5061", TLS, "sip:new", true},
		{"sip:ue", "192.0.2.2:5061", TLS, "sip:ue", true},
		{"sip:ue", "192.0.2.1:5061", UDP, "sip:ue", true},
	} {
		d, want, source := stored(t), stored(t), netip.MustParseAddrPort(c.source)
		want.Target, want.Source, want.Transport = c.wantTarget, source, c.transport
		by := &Subscribe{Dialog: Dialog{Target: c.target, Source: source, Transport: c.transport, Routes: []string{"sip:other"}}}
		next, retargeted := d.Refreshed(by)
		if !reflect.DeepEqual(next, want) || retargeted != c.retargeted || d.SameContact(by) != (c.wantTarget == d.Target) {
			t.Errorf("%+v: got %+v, retargeted %t", c, next, retargeted)
		}
	}
}

package sipevent

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/netip"
	"strings"
)

// Transport is the protocol that carries a message, spelled as in Via.
type Transport string

// The transports of an [Endpoint].
const (
	UDP Transport = "UDP"
	TCP Transport = "TCP"
	TLS Transport = "TLS"
)

// Dialog is all that any process needs to send a NOTIFY to one subscriber
// (RFC 3261 §12). Its JSON form is stored, so the tags must not change.
type Dialog struct {
	CallID    string         `json:"callId"`
	LocalTag  string         `json:"localTag"`
	RemoteTag string         `json:"remoteTag"`
	LocalURI  string         `json:"localUri"`
	RemoteURI string         `json:"remoteUri"`
	Target    string         `json:"target"`           // the URI of the subscriber's Contact
	Routes    []string       `json:"routes,omitempty"` // URIs, nearest first
	EventID   string         `json:"eventId,omitempty"`
	Source    netip.AddrPort `json:"source"`
	Transport Transport      `json:"transport"`
	Secure    bool           `json:"secure,omitempty"` // our Contact must be a sips URI
	// Asked is the address of ours that the SUBSCRIBE was sent to, if known.
	Asked netip.Addr `json:"asked,omitzero"`
	// ProxyPort is the port that the source listens on by its Via, if it is a proxy.
	ProxyPort uint16 `json:"proxyPort,omitempty"`
}

// ID names the subscription (RFC 6665 §4.1.2.4) in 32 hexadecimal digits.
func (d Dialog) ID() string {
	sum := digest(d.CallID, d.LocalTag, d.RemoteTag, d.EventID)
	return hex.EncodeToString(sum[:])
}

// Refreshed returns the dialog after a SUBSCRIBE within it, which moves the
// target and the source but never the route set (RFC 3261 §12.2.2). It is
// retargeted if the Contact or the source host changes, or if it leaves TLS.
func (d Dialog) Refreshed(by *Subscribe) (next Dialog, retargeted bool) {
	next = d
	next.Source, next.Transport = by.Dialog.Source, by.Dialog.Transport
	next.Asked, next.ProxyPort = by.Dialog.Asked, by.Dialog.ProxyPort
	if by.Dialog.Target != "" {
		next.Target = by.Dialog.Target
	}
	leavesTLS := d.Transport == TLS && next.Transport != TLS
	return next, !d.SameContact(by) || next.Source.Addr() != d.Source.Addr() || leavesTLS
}

// SameContact reports whether the request repeats the dialog's Contact or has none.
func (d Dialog) SameContact(by *Subscribe) bool {
	return by.Dialog.Target == "" || by.Dialog.Target == d.Target
}

// digest hashes parts that hold no line end.
func digest(parts ...string) [16]byte {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\n")))
	return [16]byte(sum[:16])
}

// dialogOf reads the dialog that a SUBSCRIBE belongs to, or makes a new one.
// Its errors are for the peer, and quote nothing.
func dialogOf(r *request, eventID string) (d Dialog, existing bool, err error) {
	d = Dialog{CallID: r.get("call-id"), EventID: eventID, Source: r.from.addr, Transport: r.from.transport, Asked: r.asked}
	if len(r.list("via")) > 1 {
		_, port, _ := r.sender()
		d.ProxyPort = cmp.Or(port, d.Transport.defaultPort())
	}
	var fromParams, toParams string
	d.RemoteURI, fromParams = address(r.get("from"))
	d.LocalURI, toParams = address(r.get("to"))
	d.RemoteTag, _ = param(fromParams, "tag")
	d.LocalTag, existing = param(toParams, "tag")
	if !existing {
		d.LocalTag = rand.Text() + eventMark(eventID)
	}
	switch {
	case d.RemoteURI == "" || d.LocalURI == "":
		return d, false, errors.New("the From and To headers must each hold a URI")
	case !isTag(d.RemoteTag) || !isTag(d.LocalTag):
		return d, false, errors.New("a tag is missing or malformed")
	case !isWord(d.CallID):
		return d, false, errors.New("the Call-ID is malformed")
	case eventID != "" && !isToken(eventID):
		return d, false, errors.New("the id of the Event must be a token")
	}

	if contacts := r.list("contact"); len(contacts) > 0 || !existing {
		if len(contacts) == 1 {
			d.Target, _ = address(contacts[0])
		}
		if _, ok := sipURI(d.Target); !ok {
			return d, false, errors.New("send one Contact, with a sip or sips URI")
		}
	}
	for _, route := range r.list("record-route") {
		uri, _ := address(route)
		if _, ok := sipURI(uri); !ok {
			return d, false, errors.New("each Record-Route must hold a sip or sips URI")
		}
		d.Routes = append(d.Routes, uri)
	}
	next, _ := sipURI(d.nextURI())
	d.Secure = d.Transport == TLS && (r.secure || next.Scheme == "sips") // RFC 3261 §12.1.1

	size := d.detach()
	if size > maxDialogBytes || len(d.Routes) > maxRoutes {
		return d, false, errors.New("the dialog's identifiers and routes are too long")
	}
	return d, existing, nil
}

const eventMarkPrefix = ".id-"

// eventMark is the suffix of our tag: a hash of the id of the Event that made the dialog. It lets any
// replica tell a second subscription in a known dialog from an unknown dialog.
func eventMark(eventID string) string {
	sum := digest(eventID)
	return eventMarkPrefix + hex.EncodeToString(sum[:3])
}

// madeForAnotherEvent is false for a tag with no mark, which a stored dialog may have.
func (d *Dialog) madeForAnotherEvent() bool {
	return strings.Contains(d.LocalTag, eventMarkPrefix) && !strings.HasSuffix(d.LocalTag, eventMark(d.EventID))
}

// isTag is wider than the grammar's token, for peers that write tags in base64.
func isTag(s string) bool { return isWord(s) && !strings.ContainsAny(s, `;,<>"`) }

// detach copies the dialog's strings, each of which would keep a whole header
// alive, and returns their size.
func (d *Dialog) detach() (size int) {
	own := func(s *string) {
		*s = strings.Clone(*s)
		size += len(*s)
	}
	for _, s := range []*string{&d.CallID, &d.LocalTag, &d.RemoteTag, &d.LocalURI, &d.RemoteURI, &d.Target, &d.EventID} {
		own(s)
	}
	for i := range d.Routes {
		own(&d.Routes[i])
	}
	return size
}

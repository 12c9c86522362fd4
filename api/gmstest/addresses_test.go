package gmstest_test

import (
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/api/gmstest"
)

func TestAddressesInAnswersWorkFromTheHost(t *testing.T) {
	t.Parallel()
	gms := run(t, gmstest.WithDemo(), gmstest.WithSIP())
	admin := as(t, gms, gmstest.Admin, gmstest.RoleAdmin)
	for _, address := range []string{
		client.UserAddress("org.openmobilealliance.xcap-directory", gmstest.Admin, "directory.xml"),
		client.GlobalAddress("org.3gpp.mcptt.ue-init-config", "default.xml"),
	} {
		doc, err := admin.Get(t.Context(), address)
		must(t, err)
		if !strings.Contains(doc.Body, gms.XCAPRoot()) || strings.Contains(doc.Body, ":8080") {
			t.Errorf("%s does not point at %s:\n%s", address, gms.XCAPRoot(), doc.Body)
		}
	}
	token, err := gms.Token(t.Context(), gmstest.UserA)
	must(t, err)
	for _, transport := range []string{"tcp", "udp"} {
		t.Run(transport, func(t *testing.T) {
			notify := firstNotify(t, transport, gms.SIPAddress(), token)
			_, contact, _ := strings.Cut(notify, "\r\nContact:")
			contact, _, _ = strings.Cut(contact, "\r\n")
			if !strings.Contains(contact, gms.SIPAddress()) || !strings.Contains(notify, `xcap-root="`+gms.XCAPRoot()) {
				t.Errorf("want %s and %s in\n%s", gms.SIPAddress(), gms.XCAPRoot(), notify)
			}
		})
	}
}

func firstNotify(t *testing.T, transport, address, token string) string {
	t.Helper()
	conn, err := net.Dial(transport, address)
	must(t, err)
	defer func() { must(t, conn.Close()) }()
	must(t, conn.SetDeadline(time.Now().Add(10*time.Second)))
	body := `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="` + client.GroupAddress(gmstest.GroupA) + `"/></list></resource-lists>`
	_, err = fmt.Fprint(conn, strings.Join([]string{
		"SUBSCRIBE sip:gms@mcx.example.org SIP/2.0",
		fmt.Sprintf("Via: SIP/2.0/%s %s;branch=z9hG4bK%s;rport", strings.ToUpper(transport), conn.LocalAddr(), transport),
		"From: <" + gmstest.UserA + ">;tag=1", "To: <sip:gms@mcx.example.org>",
		"Call-ID: " + transport, "CSeq: 1 SUBSCRIBE", "Max-Forwards: 70",
		fmt.Sprintf("Contact: <sip:a@%s;transport=%s>", conn.LocalAddr(), transport),
		"Event: xcap-diff", "Expires: 60", "Authorization: Bearer " + token,
		"Content-Type: application/resource-lists+xml", fmt.Sprint("Content-Length: ", len(body)), "", body,
	}, "\r\n"))
	must(t, err)
	received, buffer := "", make([]byte, 1<<16)
	for !strings.Contains(received, "</xcap-diff>") {
		n, err := conn.Read(buffer)
		received += string(buffer[:n])
		if err != nil {
			t.Fatalf("%v, after\n%s", err, received)
		}
	}
	_, notify, _ := strings.Cut(received, "NOTIFY sip:")
	return notify
}

package e2e

import (
	"net"
	"strings"
	"testing"
	"time"
)

const (
	noToken = "Authorization:"
	// byIMS is what a SIP core adds to every request. It is not the user's MC identity.
	byIMS = "P-Asserted-Identity: <sip:+15550100@ims.example.org>, <tel:+15550100>"
)

func TestADialogKeepsTheIdentityThatMadeIt(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := onSQLite(t).startSIP(t, "--issuer", i.url, "--trust-local-key", "--server", callServer, "--trusted-proxy", "127.0.0.1/32")
	ofFire, ofPolice := change{byID(fire), "", s.createOpen(t, fire)}, change{byID(police), "", s.createOpen(t, police)}
	closed := byID("sip:closed@" + domain)
	s.create(t, group{id: "sip:closed@" + domain, list: entries(userB)})
	asServer := "P-Asserted-Identity: <" + callServer + ">"

	for _, network := range []string{"udp", "tcp"} {
		t.Run("through a SIP core over "+network, func(t *testing.T) {
			r := s.as(userA).radio(t, network)
			r.ask(withToken(listOf(byID(fire)), r.token), multipartHeader, noToken, byIMS).is(t, 200)
			r.next().tells(t, ofFire)
			r.ask("", noToken, byIMS).is(t, 200)
			r.next().tells(t, ofFire)
			r.ask(listOf(byID(police), closed), noToken, byIMS).is(t, 200)
			r.next().tells(t, ofPolice)
			r.ask("", noToken, byIMS, "Contact: <sip:radio@"+reserveAddress(t)+">").is(t, 403)
			r.ask("", noToken, byIMS, "Expires: 0").is(t, 200)
			r.next().ends(t, "timeout")
		})
	}
	t.Run("an asserted identity lends it no right", func(t *testing.T) {
		r := s.as(userA).radio(t, "tcp")
		r.subscribe(byID(fire))
		r.ask(listOf(closed), noToken, asServer).is(t, 403)
		r.ask("", noToken).is(t, 200)
		r.next().tells(t, ofFire)
	})
	t.Run("its own asserted identity keeps the token's roles and lifetime", func(t *testing.T) {
		r := s.as(stranger, "server").radio(t, "tcp")
		r.subscribe(byID(fire))
		r.ask("", noToken, "P-Asserted-Identity: <"+stranger+">").is(t, 200)
		r.next().tells(t, ofFire)

		r = s.bearer(s.tokenFor(t, userA, "10m")).radio(t, "tcp")
		r.subscribe(byID(fire))
		if granted := r.ask("", noToken, "P-Asserted-Identity: <"+userA+">").is(t, 200).number("Expires"); granted > 600 {
			t.Errorf("a token for 600 s got a subscription for %d s", granted)
		}
	})
	t.Run("a new list is judged by the token's scopes", func(t *testing.T) {
		r := s.bearer(i.token(t, userA, groupScope, time.Hour)).radio(t, "tcp")
		r.subscribe(byID(fire))
		for _, asserted := range []string{byIMS, "P-Asserted-Identity: <" + userA + ">"} {
			r.ask(listOf(serviceConfig), noToken, asserted).is(t, 403).hasHeader(t, "Warning", "scope")
		}
	})
	t.Run("a server's dialog is not another's", func(t *testing.T) {
		r := s.anonymous().radio(t, "tcp")
		r.ask(listOf(byID(fire)), asServer).is(t, 200)
		r.next()
		r.ask("", byIMS).is(t, 403).hasHeader(t, "Warning", "another identity")
	})
	t.Run("another hop needs a token for a new list", func(t *testing.T) {
		r := s.as(userA).radio(t, "tcp")
		r.subscribe(byID(fire))
		dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.IPv4(127, 0, 0, 2)}}
		conn, err := dialer.Dial("tcp", s.addressOf(t, "SIP"))
		if err != nil {
			t.Skipf("there is no second loopback address: %v", err)
		}
		r.use(conn)
		r.ask(listOf(byID(police)), noToken).is(t, 403).hasHeader(t, "Warning", "another hop")
		r.subscribe(byID(police)).tells(t, ofPolice)
	})
	t.Run("what cannot be believed or read is refused with its cause", func(t *testing.T) {
		const cipher = `<EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"><CipherData><CipherValue>c2VhbGVk</CipherValue></CipherData></EncryptedData>`
		list, token := listOf(byID(fire)), s.as(userA).token()
		sealedToken := strings.Replace(withToken(list, ""), `"Normal"><mcpttString></mcpttString>`, `"Encrypted">`+cipher, 1)
		sealedEntry := listOf("sip:c2VhbGVk;iv=aXY;key-id=a2V5;alg=128-aes-gcm@protected.example.org")
		for _, c := range []struct {
			body, contentType string
			status            int
		}{
			{sealedToken, multipartHeader, 403},
			{withToken(cipher, token), multipartHeader, 403},
			{withToken(strings.Replace(list, entries(relative(byID(fire))), cipher, 1), token), multipartHeader, 403},
			{withToken(sealedEntry, token), multipartHeader, 403},
			{"sealed", "Content-Type: application/pkcs7-mime;smime-type=enveloped-data", 415},
		} {
			s.anonymous().radio(t, "tcp").ask(c.body, c.contentType, byIMS).is(t, c.status).hasHeader(t, "Warning", "is encrypted")
		}
		s.anonymous().radio(t, "udp").ask(list, asServer).is(t, 403).hasHeader(t, "Warning", "not believed over UDP")
	})
}

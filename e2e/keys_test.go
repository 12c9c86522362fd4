package e2e

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/testenv/wolfssl"
)

func keysOf(groupID string) string {
	return "org.3gpp.MCPTT-GKTP/global/byGroupID/" + groupID + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)"
}

// keyRing is what a radio has fetched from a KMS.
type keyRing struct {
	user        string
	certificate mikey.Certificate
	rsk         []byte
}

// textOf returns the text of the first element with a local name.
func textOf(t *testing.T, xml, name string) string {
	t.Helper()
	found := regexp.MustCompile(`<(?:\w+:)?` + name + `(?: [^>]*)?>([^<]+)<`).FindStringSubmatch(xml)
	if found == nil {
		t.Fatalf("there is no %s in %.2000s", name, xml)
	}
	return found[1]
}

func bytesOf(t *testing.T, xml, name string) []byte {
	t.Helper()
	decoded, err := hex.DecodeString(textOf(t, xml, name))
	must(t, err)
	return decoded
}

func (s *server) keyRingOf(t *testing.T, user string) keyRing {
	t.Helper()
	certificate := s.as(user).do("POST", "/keymanagement/identity/v1/init", "", nil).is(t, 200).body
	sets := s.as(user).do("POST", "/keymanagement/identity/v1/keyprov", "", nil).is(t, 200).body
	period, periodErr := strconv.ParseUint(textOf(t, certificate, "UserKeyPeriod"), 10, 64)
	offset, offsetErr := strconv.ParseUint(textOf(t, certificate, "UserKeyOffset"), 10, 64)
	must(t, errors.Join(periodErr, offsetErr))
	return keyRing{user, mikey.Certificate{
		KMSURI: textOf(t, certificate, "KmsUri"), Period: period, Offset: offset, Z: bytesOf(t, certificate, "PubEncKey"), KPAK: bytesOf(t, certificate, "PubAuthKey"),
	}, bytesOf(t, sets, "UserDecryptKey")}
}

// opens has wolfSSL verify and open a message.
func (k keyRing) opens(t *testing.T, message []byte) [16]byte {
	t.Helper()
	key, err := wolfssl.Open(t, message, k.certificate, k.user, k.rsk)
	must(t, err)
	return key
}

// nextKey returns the message in the radio's next NOTIFY that has one.
func (r *radio) nextKey() []byte {
	r.t.Helper()
	for {
		if n := r.next(); strings.Contains(n.body, "GKTP ") {
			return bytesOf(r.t, n.body, "GKTP")
		}
	}
}

func TestOnlyTheRadioThatStaysCanOpenTheNextKey(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo", "--notify-interval", "1h")
	s.create(t, group{id: fire, list: entries(userA, userB)})
	ann, bob := s.keyRingOf(t, userA), s.keyRingOf(t, userB)
	annsRadio, bobsRadio := s.as(userA).radio(t, "udp"), s.as(userB).radio(t, "tcp")
	first := ann.opens(t, bytesOf(t, annsRadio.subscribe(keysOf(fire)).body, "GKTP"))
	if bobs := bob.opens(t, bytesOf(t, bobsRadio.subscribe(byID(fire), url.PathEscape(keysOf(fire))).body, "GKTP")); bobs != first {
		t.Fatal("two members have different keys")
	}
	for _, outsider := range []client{s.as(owner), s.asAdmin(), s.as(userC, "server")} {
		outsider.radio(t, "tcp").ask(listOf(keysOf(fire))).is(t, 403)
	}
	s.as(userA).get("/xcap-root/"+keysOf(fire)).is(t, 404)

	s.as(owner).put(byID(fire)+entryOf(userC), entries(userC)).is(t, 201)
	bobsRadio.ask("").is(t, 200)
	if refreshed := bob.opens(t, bobsRadio.nextKey()); refreshed != first {
		t.Error("a joiner has changed the key")
	}

	s.as(owner).delete(byID(fire)+entryOf(userB)).is(t, 200)
	message := annsRadio.nextKey()
	second := ann.opens(t, message)
	if _, err := wolfssl.Open(t, message, bob.certificate, bob.user, bob.rsk); err == nil || second == first {
		t.Errorf("the leaver can read on: %v", err)
	}
	describedServer(t, s).send(s.as(owner), "POST", "/groups/"+fire+"/keys", "").is(t, 200)
	second = ann.opens(t, annsRadio.nextKey()) // although the interval has not passed
	bobsRadio.ask("").is(t, 200)
	if n := bobsRadio.next(); strings.Contains(n.body, "GKTP ") || !strings.Contains(n.body, `exists="false"`) {
		t.Errorf("the leaver heard %s", n.body)
	}

	object := s.asAdmin().with("Accept", "application/json").get(managed(byID(fire))+"?user="+userA).is(t, 200).body
	material, err := hex.DecodeString(regexp.MustCompile(`"MediaProtectionMaterial": "(\w+)"`).FindStringSubmatch(object + `"MediaProtectionMaterial": "00"`)[1])
	if err != nil || ann.opens(t, material) != second {
		t.Errorf("the management object has another key: %v", err)
	}
	s.asAdmin().get(managed(byID(fire))+"?user="+userB).is(t, 200).lacks(t, "MediaProtectionMaterial")

	list := describedServer(t, s).send(s.as(owner), "GET", "/groups/"+fire+"/keys", "").is(t, 200).contains(t, `"member-left"`, `"first"`)
	metrics := s.anonymous().get("/metrics").contains(t, `gms_rekeys_total{cause="member-left"} 1`, "gms_signing_keys_remaining_seconds")
	stored, _ := filepath.Glob(filepath.Join(s.dataDir(), "gms.db*"))
	seen := list.body + metrics.body + s.stderr.String() + s.asAdmin().get("/api/v1/export").body
	for _, file := range stored {
		data, err := os.ReadFile(file)
		must(t, err)
		seen += string(data)
	}
	for _, key := range [][16]byte{first, second} {
		if strings.Contains(seen, string(key[:])) || strings.Contains(strings.ToLower(seen), hex.EncodeToString(key[:])) {
			t.Error("a key is in clear")
		}
	}
}

func TestReplicasHandOutOneKeyFromAnotherServersKMS(t *testing.T) {
	t.Parallel()
	const signer = "sip:groups@" + domain
	keyServer := onSQLite(t).start(t, "--kms-embedded")
	token := keyServer.as(signer).token()
	tokens := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = fmt.Fprintf(w, `{"access_token": %q, "token_type": "Bearer"}`, token)
	}))
	t.Cleanup(tokens.Close)
	flags := []string{"--kms-url", keyServer.url, "--kms-token-url", tokens.URL, "--kms-client-id", "gms", "--kms-client-secret", "secret", "--key-signer", signer}
	d := onPostgres(t)
	d.program = plainBinary // the race detector makes the arithmetic many times slower
	a, b := d.startSIP(t, flags...), d.startSIP(t, flags...)
	a.create(t, group{id: fire, list: entries(userA)})
	ann := keyServer.keyRingOf(t, userA)
	atA, atB := a.as(userA).radio(t, "tcp"), b.as(userA).radio(t, "tcp")
	atA.ask(listOf(keysOf(fire))).is(t, 200)
	atB.ask(listOf(keysOf(fire))).is(t, 200)
	first := ann.opens(t, atA.nextKey())
	if ann.opens(t, atB.nextKey()) != first {
		t.Fatal("two replicas hand out different keys")
	}

	keyServer.kill(t)
	describedServer(t, a).send(a.asAdmin(), "POST", "/keys", "").is(t, 204)
	if second := ann.opens(t, atB.nextKey()); second == first || ann.opens(t, atA.nextKey()) != second {
		t.Error("the rotation did not reach both replicas alike")
	}
}

func TestWithNoKMSAMembersKeyStaysPending(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t)
	s.create(t, group{id: fire, list: entries(userA)})
	s.as(userA).radio(t, "udp").subscribe(keysOf(fire)).isActive(t).tells(t)
}

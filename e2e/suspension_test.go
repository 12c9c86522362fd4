package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

func suspensionOf(user string) string { return userJSON(user) + "/suspension" }

func suspensionRecordOf(user string) string {
	return "/xcap-root/io.github.mcx-gms.suspension/users/" + user + "/suspension"
}

// newToken is signed now, unlike those that the deployment keeps.
func (s *server) newToken(t *testing.T, user string) string {
	t.Helper()
	return strings.TrimSpace(s.typed("token --user "+user).exitsSaying(t, 0).stdout)
}

func TestASuspensionHoldsAtEveryInterfaceOfEveryReplica(t *testing.T) {
	t.Parallel()
	d := onPostgres(t)
	first, s := d.start(t, "--demo"), d.startSIP(t, "--demo", "--trusted-proxy", "127.0.0.1/32")
	c, calls := s.as(userA), s.as(callServer, "server")
	stored, asserted := calls.get(profileOf(userA)).is(t, 200), s.anonymous().with(assertedIdentity, `"`+userA+`"`)
	asserted.get(byID(demoA)).is(t, 200)
	own, watch, servers := c.radio(t, "tcp"), c.watch(t, ""), calls.radio(t, "tcp")
	own.subscribe(byID(demoA))
	servers.subscribe(profileOf(userA))
	watch.position()

	first.asAdmin().sendJSON("PUT", suspensionOf(userA), `{"reason": "stolen"}`).is(t, 200).contains(t, `"suspended":true`)
	atEveryFront(t, "a suspended user", func(t *testing.T, front tokenFront) { front.present(t, s, c.token()).is(t, 403) })
	asserted.get(byID(demoA)).is(t, 403)
	c.put(inTree(userA, "new"), group{id: fire}.String()).is(t, 403)
	own.next().ends(t, "rejected")
	if e := watch.next(); e != (event{}) {
		t.Errorf("the watch goes on, with %+v", e)
	}
	p := calls.permissions(t, demoA, userA)
	for action := range p.Actions {
		p.denies(t, action, "suspended", 0)
	}
	view := calls.get(profileOf(userA)).equals(t, withValue(t, stored.body, "Status", "false"))
	servers.next().tells(t, change{profileOf(userA), stored.etag(), view.etag()})
	s.asAdmin().get(profileOf(userA)).equals(t, stored.body).hasETag(t, stored.etag())
	s.as(userB).get(byID(demoA)).is(t, 200)

	during := s.newToken(t, userA)
	first.asAdmin().delete(suspensionOf(userA)).is(t, 204).hasHeader(t, "Warning", "no iat")
	s.refusesEverywhere(t, "a token from before", c.token())
	s.bearer(during).get(byID(demoA)).is(t, 401)
	s.acceptsEverywhere(t, "a new token", s.newToken(t, userA))
	asserted.get(byID(demoA)).is(t, 200)
	servers.next().tells(t, change{profileOf(userA), view.etag(), stored.etag()})
}

func TestOnlyResumingLiftsASuspension(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t).withCrew(t)
	c, old, record := s.asAdmin(), s.as(ann), suspensionRecordOf(ann)
	exported := func() string {
		folder := t.TempDir()
		gms(s.dir, "export", folder).exitsSaying(t, 0)
		return folder
	}
	never := exported()
	c.sendJSON("PUT", suspensionOf(ann), "").is(t, 200)
	s.as(callServer, "server").get(mcdata.profileOf(ann)).contains(t, "<Status>false<")
	suspended := exported()
	c.delete(suspensionOf(ann)).is(t, 204)
	lifted, liftedText := exported(), c.get(record).is(t, 200).body

	gms(s.dir, "import", suspended).exitsSaying(t, 0, "stays as it is")
	c.delete(userJSON(ann)).is(t, 204)
	c.sendJSON("PUT", userJSON(ann), `{"groups": ["`+stationOne+`"]}`).is(t, 201).contains(t, `"suspended":false`)
	old.get(byID(stationOne)).is(t, 401)
	current := s.bearer(s.newToken(t, ann))
	current.get(byID(stationOne)).is(t, 200)

	c.sendJSON("PUT", suspensionOf(ann), "").is(t, 200)
	gms(s.dir, "import", never).exitsSaying(t, 0)
	gms(s.dir, "import", lifted).exitsSaying(t, 0, "stays as it is")
	s.typed("restore "+relative(record)).exitsSaying(t, 1, "resume")
	c.do("PUT", record, "application/vnd.mcx-gms.suspension+xml", strings.NewReader(liftedText)).is(t, 409)
	c.delete(record).is(t, 409)
	c.sendJSON("PUT", userJSON(ann), `{"suspended": false}`).is(t, 200).hasHeader(t, "Warning", "stays so")
	c.delete(userJSON(ann)).is(t, 204).hasHeader(t, "Warning", "stays suspended")
	c.get("/api/v1/users?suspended=true").contains(t, ann)
	c.sendJSON("PUT", userJSON(ann), `{"groups": ["`+stationOne+`"]}`).is(t, 201).contains(t, `"suspended":true`)
	current.get(byID(stationOne)).is(t, 403)

	c.sendJSON("PUT", suspensionOf(admin), "").is(t, 409).contains(t, "cannot suspend itself")
	c.sendJSON("PUT", suspensionOf("sip:anne@"+domain), "").is(t, 404)
	c.delete(suspensionOf(bob)).is(t, 404)
}

func TestASuspensionCoversAUsersOtherIDsButNobodyElse(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := i.startServer(t, "--trust-local-key")
	const annsVideo = "sip:ann-video@" + domain
	s.create(t, group{id: fire, list: `<entry uri="` + ann + `"><mcpttgi:mcvideo-mcvideo-id uri="` + annsVideo + `"/><mcpttgi:mcdata-mcdata-id uri="` + userB + `"/></entry>`})
	withClaims := func(claims jwt.MapClaims) client {
		claims["iss"], claims["aud"], claims["exp"], claims["scope"] = i.url, issuedAudience, time.Now().Add(time.Hour).Unix(), groupScope
		token := jwt.NewWithClaims(jwt.SigningMethodES256, claims)
		token.Header["kid"] = i.current.id
		signed, err := token.SignedString(i.current.PrivateKey)
		must(t, err)
		return s.bearer(signed)
	}
	withNoIat := []client{withClaims(jwt.MapClaims{"mcvideo_id": annsVideo}), withClaims(jwt.MapClaims{"mcptt_id": stranger, "mcdata_id": ann, "iat": "soon"})}
	s.asAdmin().sendJSON("PUT", suspensionOf(ann), "").is(t, 200).hasHeader(t, "Warning", annsVideo)
	for _, c := range withNoIat {
		c.get(byID(fire)).is(t, 403).contains(t, "suspended")
	}
	s.as(userB).get(byID(demoA)).is(t, 200)
	s.asAdmin().delete(suspensionOf(ann)).is(t, 204)
	for _, c := range withNoIat {
		c.get(byID(fire)).is(t, 200)
	}
}

func TestAServerStartsAlthoughTheOwnerOfItsLoadIsSuspended(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	s := d.start(t, "--demo")
	const demoOwner = "sip:admin@mcx.example.org"
	other := s.as(bob, "admin")
	other.sendJSON("PUT", userJSON(demoOwner), "").is(t, 201)
	other.sendJSON("PUT", suspensionOf(demoOwner), "").is(t, 200)
	s.kill(t)
	d.start(t, "--demo").as(demoOwner, "admin").get(byID(demoA)).is(t, 403)
}

func TestAUsersOtherIDSharesItsTemplateAndSuspensionUntilItIsAnothers(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t).withCrew(t)
	const video, listed = "sip:bob-video@" + domain, "sip:listed@" + domain
	c := s.asAdmin()
	c.put(listsOf(admin), resourceLists(entries(listed))).is(t, 201)
	c.put(inTree(admin, "police"), group{id: police, name: "Police", list: external(s.crewOf(admin))}.String()).is(t, 201)
	entry := `<entry uri="` + bob + `"><mcpttgi:mcvideo-mcvideo-id uri="` + video + `"/><mcpttgi:mcdata-mcdata-id uri="` + listed + `"/></entry>`
	c.put(inTree(admin, "fire"), group{id: fire, name: "Fire", list: entry}.String()).is(t, 201)
	c.get(mcvideo.profileOf(video)).contains(t, "<ProfileName>dispatcher<")
	c.get(mcdata.profileOf(listed)).contains(t, "<ProfileName>responder<")

	c.delete(userJSON(video)).is(t, 409).contains(t, bob)
	c.delete(userJSON(listed)).is(t, 204).hasHeader(t, "Warning", "another user's entry")
	c.get(byID(fire)).contains(t, bob)

	c.sendJSON("PUT", suspensionOf(video), "").is(t, 200).contains(t, `"id":"`+bob)
	for user, status := range map[string]int{bob: 403, video: 403, listed: 200} {
		s.as(user).get(byID(fire)).is(t, status)
	}
	c.get(permissionsOf(fire, listed)).lacks(t, "suspended")
	c.delete(suspensionOf(bob)).is(t, 204)

	c.delete(inTree(admin, "fire")).is(t, 200)
	c.sendJSON("PUT", userJSON(video), `{"name": "José O'Neil", "groups": ["`+stationOne+`"]}`).is(t, 201)
	c.sendJSON("PUT", suspensionOf(bob), "").is(t, 200)
	s.bearer(s.newToken(t, video)).get(byID(stationOne)).is(t, 200)
	c.get("/api/v1/users?q=jose+o%E2%80%99neil").contains(t, video)
	c.sendJSON("PUT", userJSON("sip:Ann@"+domain), "").is(t, 201).hasHeader(t, "Warning", "letter case")
}

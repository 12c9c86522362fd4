package e2e

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// mcService is a mission critical service, as an AUID spells it.
type mcService string

const (
	mcvideo mcService = "mcvideo"
	mcdata  mcService = "mcdata"
)

func videoAndData() []mcService { return []mcService{mcvideo, mcdata} }

func (m mcService) auid(kind string) string { return "org.3gpp." + string(m) + "." + kind }
func (m mcService) root(kind string) string { return "/xcap-root/" + m.auid(kind) }
func (m mcService) defaultUE() string       { return m.root("ue-config") + "/global/default.xml" }
func (m mcService) ueOf(xui string) string {
	return m.root("ue-config") + "/users/" + xui + "/" + device
}
func (m mcService) profileName() string { return string(m) + "-user-profile-0.xml" }
func (m mcService) status() string      { return "/~~/" + string(m) + "-user-profile/Status" }

func (m mcService) profileOf(user string) string {
	return m.root("user-profile") + "/users/" + user + "/" + m.profileName()
}

func (m mcService) serviceConfig() string {
	return m.root("service-config") + "/global/" + string(m) + "-service-config.xml"
}

// videoAndDataConfigurations returns one of the demo's documents for each of the six kinds.
func videoAndDataConfigurations() (all []configuration) {
	const protection = "/~~/service-configuration-info/service-configuration-params/on-network/signalling-protection/integrity-protection"
	for _, m := range videoAndData() {
		all = append(all,
			configuration{m.defaultUE(), "/~~/" + string(m) + "-UE-configuration/name", "renamed"},
			configuration{m.profileOf(userA), m.status(), "false"},
			configuration{m.serviceConfig(), protection, "true"})
	}
	return all
}

func (c configuration) auid() string {
	auid, _, _ := strings.Cut(relative(c.address), "/")
	return auid
}

func forEachVideoAndDataKind(t *testing.T, test func(*testing.T, configuration)) {
	for _, d := range videoAndDataConfigurations() {
		t.Run(d.auid(), func(t *testing.T) { test(t, d) })
	}
}

func TestVideoAndDataConfigurationsAreEditedHeardAndRestored(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--demo")
		c, reader := s.asAdmin(), s.as(userA)
		forEachVideoAndDataKind(t, func(t *testing.T, d configuration) {
			before := reader.get(d.address).is(t, 200).hasType(t, configurationType(d.address))
			reader.with("If-None-Match", before.etag()).get(d.address).is(t, 304)
			r, held := reader.radio(t, "tcp").inMode("xcap-patching"), reader.copyOf(t, d.address)
			r.subscribe(d.address).tells(t, change{d.address, "", before.etag()})

			after := c.with("If-Match", before.etag()).put(d.address+d.selector, d.holding(d.value)).is(t, 200)
			c.with("If-Match", before.etag()).put(d.address+d.selector, d.holding(d.value)).is(t, 412)
			reader.get(d.address+d.selector).equals(t, d.holding(d.value)).hasETag(t, after.etag())
			held.apply(t, r.next().tells(t, change{d.address, before.etag(), after.etag()})).equals(t, reader.copyOf(t, d.address))

			var etags []string
			for _, revision := range revisionsOf(t, gmsapi.New(s.url, c.token()), relative(d.address)) {
				etags = append(etags, revision.ETag)
			}
			sameList(t, "the history", etags, after.etag(), before.etag())
			s.typed("restore "+relative(d.address)).exitsSaying(t, 0)
			reader.get(d.address).equals(t, before.body)
		})
	})
}

func TestWhoReadsAndWritesVideoAndDataConfigurations(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for _, m := range videoAndData() {
			for _, row := range []struct {
				address, copyOf string
				otherUser       int
			}{
				{m.ueOf(userA), m.defaultUE(), 403},
				{m.ueOf(device), m.defaultUE(), 200},
				{m.profileOf(userA), m.profileOf(userA), 403},
				{m.root("service-config") + "/global/rescue/" + string(m) + "-service-config.xml", m.serviceConfig(), 200},
			} {
				body := s.asAdmin().get(row.copyOf).is(t, 200).body
				if row.address != row.copyOf {
					s.asAdmin().configure(row.address, body).is(t, 201)
				}
				s.anonymous().get(row.address).is(t, 403)
				s.as(userB).get(row.address).is(t, row.otherUser)
				for _, c := range []client{s.as(userA), s.as(callServer, "server")} {
					c.get(row.address).equals(t, body)
					c.configure(row.address, body).is(t, 403)
					c.delete(row.address).is(t, 403)
					c.get("/api/v1/history?document="+relative(row.address)).is(t, 403)
				}
			}
			s.as(userA).put(m.profileOf(userA)+m.status(), element("Status", "false")).is(t, 403)
		}
	}, "--demo")
}

func TestATokensVideoOrDataIDNamesItsTree(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := i.startServer(t)
	for m, scope := range map[mcService]string{mcvideo: "video", mcdata: "data"} {
		token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
			"iss": i.url, "aud": issuedAudience, "exp": time.Now().Add(time.Hour).Unix(),
			"scope": "3gpp:mc:" + scope + "_config_management_service", "mcptt_id": stranger, string(m) + "_id": userB,
		})
		token.Header["kid"] = i.current.id
		signed, err := token.SignedString(i.current.PrivateKey)
		must(t, err)
		c := s.bearer(signed)
		for _, address := range []string{m.profileOf(userB), m.ueOf(userB), m.serviceConfig()} {
			c.get(address).is(t, 200)
		}
		c.get(m.profileOf(userA)).is(t, 403)
		c.get(m.ueOf(userA)).is(t, 403)
	}
}

func TestAServiceConfigurationAnswersAtBothNames(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for _, m := range []mcService{"mcptt", mcvideo, mcdata} {
			plain := m.root("service-config") + "/global/service-config.xml"
			before := s.as(userA).get(m.serviceConfig()).is(t, 200)
			s.as(userA).get(plain).equals(t, before.body).hasETag(t, before.etag())
			for address, value := range map[string]string{plain: "9", m.serviceConfig(): "10"} {
				edited := strings.Replace(before.body, "priority>8<", "priority>"+value+"<", 1)
				written := s.asAdmin().configure(address, edited).is(t, 200)
				s.as(userA).get(plain).equals(t, edited).hasETag(t, written.etag())
				s.as(userA).get(m.serviceConfig()).equals(t, edited).hasETag(t, written.etag())
			}
		}
	}, "--demo")
}

func TestVideoAndDataConfigurationsAreExportedLintedAndImported(t *testing.T) {
	t.Parallel()
	from, to, folder := onSQLite(t).start(t, "--demo"), onSQLite(t).start(t, "--strict"), t.TempDir()
	gms(from.dir, "export", folder).exitsSaying(t, 0)
	gms(to.dir, "import", folder).exitsSaying(t, 0)
	gms(to.dir, "import", folder).exitsSaying(t, 0, "Nothing to change")
	forEachVideoAndDataKind(t, func(t *testing.T, d configuration) {
		body := from.asAdmin().get(d.address).is(t, 200).body
		to.asAdmin().get(d.address).equals(t, body)

		// A file with no address goes to the usual one for its kind.
		file := writeFile(t, to.dir, "copy.xml", body)
		gms(to.dir, "lint", "--strict", file).exitsSaying(t, 0, "0 errors, 0 warnings")
		gms(to.dir, "import", file).exitsSaying(t, 0, "Nothing to change")

		broken := strings.NewReplacer(" domain=", " realm=", "<Status>true", "<Status>maybe").Replace(body)
		gms(to.dir, "lint", writeFile(t, to.dir, "broken.xml", broken)).exitsSaying(t, 1, "broken.xml:")
		from.asAdmin().configure(d.address, broken).conflicts(t, "schema-validation-error")
	})
}

func TestVideoAndDataKindsAreAnnouncedButHaveNoManagementObject(t *testing.T) {
	t.Parallel()
	c := onSQLite(t).start(t, "--demo").as(userA)
	capabilities := c.get(capsAddress).is(t, 200)
	forEachVideoAndDataKind(t, func(t *testing.T, d configuration) {
		capabilities.contains(t, ">"+d.auid()+"<", ">"+c.get(d.address).root(t).NamespaceURI()+"<")
		c.get(objectOf(d.address)).is(t, 404).contains(t, "no management object")
	})
}

func TestTheConsoleShowsAUsersVideoAndDataDocuments(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	c, page := s.anonymous().withSession(s.asAdmin().token()), "/console/users/"+url.PathEscape(userA)
	for _, m := range videoAndData() {
		s.asAdmin().configure(m.ueOf(userA), s.asAdmin().get(m.defaultUE()).body).is(t, 201)
		c.get(page).is(t, 200).contains(t, m.profileName(), m.auid("ue-config"))
		query := url.Values{"usage": {m.auid("user-profile")}, "name": {m.profileName()}}
		c.get(page+"/document?"+query.Encode()).is(t, 200).contains(t, "sip:"+string(m)+"-group-d@"+domain)
	}
}

func TestAVideoOrDataProfileAloneGivesTheRegroupRight(t *testing.T) {
	t.Parallel()
	for m, other := range map[mcService]mcService{mcvideo: mcdata, mcdata: mcvideo} {
		t.Run(string(m), func(t *testing.T) {
			s := onSQLite(t).start(t, "--demo")
			s.createConstituents(t)
			s.asAdmin().delete(profileOf(userA)).is(t, 200)
			s.asAdmin().delete(other.profileOf(userA)).is(t, 200)
			profile := s.asAdmin().get(m.profileOf(userA)).is(t, 200).body
			regroup := func() answer {
				return s.as(userA).regroup(inTree(userA, "incident.xml"), temporary(incident, fire, police))
			}
			for _, off := range []string{"allow-regroup", "Status"} {
				s.asAdmin().configure(m.profileOf(userA), withValue(t, profile, off, "false")).is(t, 200)
				regroup().is(t, 403)
			}
			s.asAdmin().configure(m.profileOf(userA), profile).is(t, 200)
			regroup().is(t, 200)
		})
	}
}

// The phrases are those of TS 24.484 §8.3.2.6, §9.3.2.6, §9.4.2.6, §10.3.2.6 and §10.4.2.6.
func TestFurtherConstraintsWarnByDefaultAndAreRefusedWhenStrict(t *testing.T) {
	t.Parallel()
	lenient, strict := onSQLite(t).start(t, "--demo").asAdmin(), onSQLite(t).start(t, "--demo", "--strict").asAdmin()
	for _, m := range []mcService{"mcptt", mcvideo, mcdata} {
		for _, row := range []struct{ address, right, wrong, phrase string }{
			{m.profileOf(userA), `XUI-URI="` + userA, `XUI-URI="` + userB, "Wrong User Profile URI"},
			{m.profileOf(userA), `user-profile-index="0"`, `user-profile-index="1"`, "does not comply with the format"},
			{m.serviceConfig(), `domain="` + domain, `domain="no..domain`, "syntactically incorrect domain name"},
		} {
			t.Run(string(m)+"/"+row.phrase, func(t *testing.T) {
				body := strings.Replace(strict.get(row.address).is(t, 200).contains(t, row.right).body, row.right, row.wrong, 1)
				lenient.configure(row.address, body).is(t, 200).hasHeader(t, "Warning", row.phrase)
				lenient.get(row.address).equals(t, body)
				stillThere := strict.unchanged(t, row.address)
				strict.configure(row.address, body).contains(t, row.phrase).conflicts(t, "constraint-failure")
				stillThere(t)
			})
		}
	}
}

package e2e

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

const creationXUI = "sip:group-creation@" + domain

func unindexedProfileOf(user string) string {
	return profileRoot + "/users/" + user + "/mcptt-user-profile.xml"
}

func TestOnlyADefaultProfileHasAStandInBeforeLogin(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.start(t, "--demo")
		c, real := s.anonymous(), s.as(userA).get(profileOf(userA)).is(t, 200)
		standIn := c.get(profileOf(userA)).is(t, 200).hasHeader(t, "Cache-Control", "no-store").
			contains(t, `XUI-URI="`+userA+`"`, "<uri-entry>"+userA+"<").lacks(t, "User A", userB, demoA, "allow-")
		c.get(unindexedProfileOf(userA)).equals(t, standIn.body)
		c.get(profileOf(userA)+"/~~/mcptt-user-profile/OnNetwork").is(t, 404)
		s.as(userA).with("If-None-Match", standIn.etag()).get(profileOf(userA)).equals(t, real.body)
		c.with("If-None-Match", real.etag()).get(profileOf(userA)).equals(t, standIn.body)

		secondProfile := profileRoot + "/users/" + userA + "/mcptt-user-profile-1.xml"
		for _, address := range []string{profileOf(userB), profileOf(stranger), secondProfile} {
			c.get(address).is(t, 403).hasHeader(t, "WWW-Authenticate", "Bearer")
		}
		c.get(objectOf(profileOf(userA))).is(t, 401)
		c.configure(profileOf(userA), standIn.body).is(t, 403)
		s.as(userB).get(profileOf(userA)).is(t, 403)
		s.bearer("no-token").get(profileOf(userA)).is(t, 401)

		// A device's own initial configuration counts too, whether or not its profile exists.
		initial := strings.Replace(s.asAdmin().get(defaultInitial).body, `User-ID="`+userA, `User-ID="`+stranger, 1)
		s.asAdmin().configure(initialOf(device), initial).is(t, 201)
		c.get(profileOf(stranger)).is(t, 200)
		s.kill(t)
		s = d.start(t)
		s.anonymous().get(profileOf(stranger)).is(t, 200)
		s.asAdmin().delete(initialOf(device)).is(t, 200)
		s.anonymous().get(profileOf(stranger)).is(t, 403)
		s.anonymous().get(profileOf(userA)).is(t, 200)

		testenv.ValidateXML(t, "r19/mcptt-user-profile.xsd", standIn.body)
		s.asAdmin().configure(profileOf(userA), standIn.body).is(t, 200)
	})
}

func TestAProfilesNameWithNoIndexMeansIndexZero(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo")
	c, unindexed := s.asAdmin(), unindexedProfileOf(userB)
	stored := c.get(profileOf(userB)).is(t, 200)
	s.as(userB).get(unindexed).equals(t, stored.body).hasETag(t, stored.etag())
	s.as(userC).get(unindexed).is(t, 403)
	r := s.as(userB).radio(t, "tcp")
	r.subscribe(unindexed).tells(t, change{unindexed, "", stored.etag()})

	edited := c.with("If-Match", stored.etag()).put(unindexed+status, element("Status", "false")).is(t, 200)
	r.next().tells(t, change{unindexed, stored.etag(), edited.etag()})
	c.get(profileOf(userB)).hasETag(t, edited.etag())
	s.typed("restore "+relative(unindexed)).exitsSaying(t, 0)
	c.get(profileOf(userB)).equals(t, stored.body)

	// One that is stored under the name with no index answers at both.
	c.delete(unindexed).is(t, 200)
	c.configure(unindexed, stored.body).is(t, 201)
	c.get(profileOf(userB)).equals(t, stored.body)
}

func TestTheCreationTreeStandsForTheSendersOwn(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo")
	address := inTree(creationXUI, "new.xml")
	r := s.as(userA).radio(t, "tcp")
	r.subscribe(address).tells(t)
	for user, id := range map[string]string{userA: fire, userB: police} {
		g := group{id: id, list: entries(userA), rules: rule("all", "", join)}
		created := s.as(user).put(address, g.String()).is(t, 201)
		s.as(user).get(address).equals(t, g.String())
		s.as(user).get(inTree(user, "new.xml")).hasETag(t, created.etag())
	}
	r.next().tells(t, change{address, "", s.as(userA).etagOf(t, byID(fire))})
	s.as(userC).get(address).is(t, 404)
	s.as(userC).delete(address).is(t, 404)

	patch := inTree(creationXUI, "patch.xml")
	s.as(userA).regroup(patch, temporary(incident, fire, police)).is(t, 200)
	s.as(userA).get(inTree(userA, "patch.xml")).is(t, 200)
	s.as(userA).delete(patch).is(t, 200)

	// Administrators, that tree's own user and the documents stored there mean it literally.
	s.asAdmin().get(address).is(t, 404)
	literal := group{id: "sip:literal@" + domain}
	s.as(creationXUI).put(address, literal.String()).is(t, 201)
	s.asAdmin().get(address).equals(t, literal.String())
	s.as(userA).put(address, literal.String()).is(t, 403)

	s.as(userA).put(inTree(userB, "other.xml"), group{id: incident}.String()).is(t, 403)
	s.asAdmin().delete(defaultInitial).is(t, 200)
	s.as(userA).put(inTree(creationXUI, "other.xml"), group{id: incident}.String()).is(t, 403)
}

func TestEveryGroupIDThatIsRefusedGetsAnAlternative(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--domain", domain)
	s.createConstituents(t)
	c := s.asAdmin()
	for i, id := range []string{"", " ", "fire", "Fire Main", "mailto:fire@" + domain, "sip:@", "%zz", "tel:+15550100", "sip:fire@elsewhere.example", fire, "sip:" + strings.Repeat("n", 600) + "@" + domain} {
		address := inTree(admin, numbered(i))
		offered := c.put(address, group{id: id}.String()).conflicts(t, "uniqueness-failure").Exists.AltValues
		if len(offered) != 1 {
			t.Fatalf("for %q the alternatives are %v", id, offered)
		}
		c.put(address, group{id: offered[0]}.String()).is(t, 201)

		patch := inTree(admin, "patch.xml")
		offered = c.regroup(patch, temporary(id, fire, police)).conflicts(t, "uniqueness-failure").Exists.AltValues
		c.regroup(patch, temporary(offered[0], fire, police)).is(t, 200)
		c.delete(patch).is(t, 200)
	}
}

func TestCredentialsAreWithheldWhereverAnInitialConfigurationIs(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	const credentials = `
		<DN-Info DNN="mc"><credentials><ID>SECRET-1</ID></credentials>
			<Pap-parameters><user-name>SECRET-2</user-name><password>SECRET-3</password></Pap-parameters><!-- was SECRET-4 -->
			<Chap-parameters><user-name>SECRET-5</user-name><password>SECRET-6</password></Chap-parameters></DN-Info>
		<SNSSAI SNSSAI="1"><NSSAA-Server>aaa.example.org</NSSAA-Server><credentials><ID>SECRET-7</ID></credentials></SNSSAI>`
	admin := s.asAdmin()
	initial := strings.Replace(s.keyedInitial(t, "SECRET-8"), "</anyExt>", credentials+"</anyExt>", 1)
	embedded := "<anyExt>" + initial[strings.Index(initial, "<mcptt-UE-initial"):] + "</anyExt>"
	admin.configure(defaultInitial, initial).is(t, 200)
	for address, root := range map[string]string{defaultUE: "mcptt-UE-configuration", serviceConfig: "service-configuration-info", profileOf(userA): "mcptt-user-profile"} {
		admin.put(address+"/~~/"+root+"/anyExt", embedded).is(t, 201)
	}

	s.anonymous().get(initialOf(device)).is(t, 200).contains(t, "aaa.example.org").lacks(t, "SECRET")
	s.anonymous().get(profileOf(userA)).is(t, 200).lacks(t, "SECRET")
	for _, address := range []string{initialOf(userB), ueOf(userB), serviceConfig} {
		s.as(userB).get(address).is(t, 200).contains(t, "aaa.example.org").lacks(t, "SECRET")
		s.as(callServer, "server").get(address).contains(t, "SECRET-3", "SECRET-8")
	}
	// A user needs those of its own profile to migrate to the partner's system.
	s.as(userA).get(profileOf(userA)).contains(t, "SECRET-3", "SECRET-8")
}

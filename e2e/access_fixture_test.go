package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	api "github.com/mcx-gms/gms/api/client"
)

// The people of the access table, beside the stranger, the owner, the call server and the administrator. See viewerSet.
const (
	regrouper     = "sip:regrouper@" + domain
	formerOwner   = "sip:former@" + domain
	removedMember = "sip:removed@" + domain
	plainMember   = "sip:plain@" + domain
	listingMember = "sip:listing@" + domain
	// suspendedUser is no viewer, and neither may any other be whom a row suspends: its token would stay refused.
	suspendedUser = "sip:suspended@" + domain
)

// The owner's other groups. Police and medics make up the regrouper's incident; north and south are free.
const (
	medics   = "sip:medics@" + domain
	north    = "sip:north@" + domain
	south    = "sip:south@" + domain
	unusedID = "sip:unused@" + domain
)

// secretTexts are in every ID and name of a secret, by the effect of showing it.
var secretTexts = map[effects]string{
	showsEntry:       "secret-entry",  // has an entry in fire, police and north
	showsListed:      "secret-listed", // is in the external list of fire and medics
	showsPastMember:  "secret-past",   // joined fire, and left again
	showsFormerGroup: "secret-former", // was in the former owner's group
	showsKey:         "secret-key",    // is the TLS tunnel key in the plain member's initial configuration
}

const (
	secretEntry  = "sip:secret-entry@" + domain
	secretVideo  = "sip:secret-entry-video@" + domain
	secretListed = "sip:secret-listed@" + domain
)

// secretMember writes an entry with a name and an ID in each service.
func secretMember(mark string) string {
	return `<entry uri="sip:` + mark + `@` + domain + `"><rl:display-name>` + mark + ` by name</rl:display-name>` +
		`<mcpttgi:mcvideo-mcvideo-id uri="sip:` + mark + `-video@` + domain + `"/>` +
		`<mcpttgi:mcdata-mcdata-id uri="sip:` + mark + `-data@` + domain + `"/></entry>`
}

var (
	fireHome   = inTree(owner, fire)
	ownersCrew = external(listsOf(owner) + "/~~/resource-lists/list%5B@name=%22crew%22%5D")
	crewRules  = rule("leaders", `<cp:identity><cp:one id="`+listingMember+`"/><cp:one id="`+removedMember+`"/></cp:identity>`, seeMembers) + rule("all", "", join)
	// filler is the document that the server without secrets changes instead, to keep the revisions equal.
	filler = listsOf("sip:filler@" + domain)
)

// fireWith writes fire with some entries before those of its two members.
func fireWith(name, first string) string {
	return group{id: fire, name: name, list: first + entries(listingMember, plainMember) + ownersCrew, rules: crewRules}.String()
}

// viewer is a caller in the access table.
type viewer struct {
	kind            viewerSet
	name, id, token string
}

// fixture is one of the two servers that the access table compares. They have the same history
// and equally many revisions, but only one of them holds the secrets.
type fixture struct {
	*server
	hasSecrets bool
	admin      client
	// revisions replaces the names that the table has for some of them.
	revisions             []string
	documents             []api.DocumentText
	revision              int64
	fillerWrites, markers int
}

// startFixtures gives the servers one key, so that a viewer has one token for both. Each has another kind of store.
func startFixtures(t *testing.T) (withSecrets, withoutSecrets *fixture, viewers []viewer) {
	t.Helper()
	first, second := onPostgres(t), onSQLite(t)
	as := func(kind viewerSet, name, id string, roles ...string) viewer {
		token, err := first.token(id, roles...)
		must(t, err)
		return viewer{kind, name, id, token}
	}
	viewers = []viewer{
		{kind: unauthenticated, name: "a caller with no token", id: stranger},
		as(aStranger, "a stranger", stranger),
		as(theRegrouper, "the regroup role", regrouper, "regroup"),
		as(theFormerOwner, "the former owner", formerOwner),
		as(theRemovedMember, "the removed member", removedMember),
		as(thePlainMember, "the member without the list right", plainMember),
		as(theListingMember, "the member with the list right", listingMember),
		as(theOwner, "the owner", owner),
		as(aServer, "a server", callServer, "server"),
		as(anAdmin, "an administrator", admin, "admin"),
	}
	key, err := os.ReadFile(filepath.Join(first.dataDir(), "token-key.pem"))
	must(t, err)
	must(t, os.Mkdir(second.dataDir(), 0o700))
	writeFile(t, second.dataDir(), "token-key.pem", string(key))
	second.tokens = first.tokens

	flags := []string{"--demo", "--public-url", "http://gms.invalid", "--issuer", startIssuer(t).url, "--trust-local-key", "--console-client-id", "console"}
	withSecrets, withoutSecrets = &fixture{server: first.startSIP(t, flags...), hasSecrets: true}, &fixture{server: second.startSIP(t, flags...)}
	for _, f := range []*fixture{withSecrets, withoutSecrets} {
		f.admin = f.asAdmin()
		f.admin.put(filler, resourceLists("")).is(t, 201)
		f.writeHistory(t)
		f.regroup(t)
		f.configure(t)
		f.addUsers(t)
		f.documents, f.revision = f.export(t)
	}
	return withSecrets, withoutSecrets, viewers
}

func (f *fixture) writeHistory(t *testing.T) {
	former, formerHome := f.as(formerOwner), inTree(formerOwner, fire)
	f.name("{formerFirst}", former.put(formerHome, group{id: fire, name: "Old"}.String()).is(t, 201))
	f.name("{formerLast}", f.putSecret(t, former, formerHome, group{id: fire, name: "Old", list: secretMember("secret-former")}.String()))
	former.delete(formerHome).is(t, 200)

	c := f.as(owner)
	f.name("{crewFirst}", c.put(listsOf(owner), resourceLists("")).is(t, 201))
	c.put(listsOf(owner), resourceLists(entries(userC))).is(t, 200)
	f.name("{first}", c.put(fireHome, fireWith("New", entries(removedMember))).is(t, 201))
	c.delete(fireHome+entryOf(removedMember)).is(t, 200)
	f.name("{past}", f.putSecret(t, c, fireHome, fireWith("New", secretMember("secret-past"))))
	f.putSecret(t, c, fireHome, fireWith("New", secretMember("secret-entry")))
	f.name("{crewLast}", f.putSecret(t, c, listsOf(owner), resourceLists(entries(userC, secretListed))))
	f.rename(t, fire, "Fire")
}

func (f *fixture) regroup(t *testing.T) {
	crew := f.ifHasSecrets(secretMember("secret-entry"), "") + entries(regrouper, listingMember, plainMember)
	f.create(t, group{id: police, list: crew, rules: crewRules})
	f.create(t, group{id: medics, list: entries(regrouper) + ownersCrew, rules: crewRules})
	f.create(t, group{id: north, list: crew, rules: crewRules})
	f.create(t, group{id: south, list: entries(regrouper), rules: crewRules})
	f.as(regrouper, "regroup").gmop(inTree(regrouper, incident), regrouping(incident, police, medics)).is(t, 200)
}

func regrouping(id string, parts ...string) string {
	return "<group-regroup-creation>" + temporary(id, parts...).element() + "</group-regroup-creation>"
}

func (f *fixture) configure(t *testing.T) {
	f.admin.configure(initialOf(plainMember), f.keyedInitial(t, f.ifHasSecrets("secret-key", "another"))).is(t, 201)
	f.admin.configure(ueOf(plainMember), f.admin.get(defaultUE).is(t, 200).body).is(t, 201)
	for _, m := range videoAndData() {
		f.admin.configure(m.ueOf(plainMember), f.admin.get(m.defaultUE()).is(t, 200).body).is(t, 201)
		f.admin.configure(m.profileOf(plainMember), f.admin.get(m.profileOf(userB)).is(t, 200).body).is(t, 201)
	}
	f.name("{profileFirst}", f.admin.configure(profileOf(plainMember), mcopProfile).is(t, 201))
}

func (f *fixture) addUsers(t *testing.T) {
	for _, user := range []string{plainMember, suspendedUser} {
		f.putOwn(t, recordDocument(user), ownXML("user", `id="`+user+`"`, element("name", "Pat")))
	}
	f.putOwn(t, suspensionDocument(suspendedUser), suspensionXML(suspendedUser))
}

func (f *fixture) putOwn(t *testing.T, address, body string) {
	t.Helper()
	f.admin.with("Content-Type", ownMediaType(address)).put(address, body).is(t, 201)
}

func (f *fixture) ifHasSecrets(secret, otherwise string) string {
	if f.hasSecrets {
		return secret
	}
	return otherwise
}

// putSecret replaces a document on the server with secrets. The other server spends the revision on the filler.
func (f *fixture) putSecret(t *testing.T, c client, address, body string) answer {
	t.Helper()
	if f.hasSecrets {
		return c.put(address, body).is(t, 200)
	}
	f.fillerWrites++
	return f.admin.put(filler, resourceLists(entries(numbered(f.fillerWrites)))).is(t, 200)
}

func (f *fixture) name(name string, written answer) {
	revision, _, _ := strings.Cut(strings.Trim(written.etag(), `"`), ".")
	f.revisions = append(f.revisions, name, revision)
}

// fill replaces {me} and the names of revisions.
func (f *fixture) fill(text string, who viewer) string {
	return strings.NewReplacer(append([]string{"{me}", who.id}, f.revisions...)...).Replace(text)
}

// clientFor carries both a viewer's token and its console session.
func (f *fixture) clientFor(who viewer) client {
	if who.token == "" {
		return f.anonymous()
	}
	return f.bearer(who.token).withSession(who.token)
}

// export returns the documents that undo puts back. Those of suspensions are not among them, since they never go back.
func (f *fixture) export(t *testing.T) ([]api.DocumentText, int64) {
	t.Helper()
	var snapshot api.Snapshot
	must(t, json.Unmarshal([]byte(f.admin.get("/api/v1/export").is(t, 200).body), &snapshot))
	return slices.DeleteFunc(snapshot.Documents, func(d api.DocumentText) bool {
		return d.Path == relative(filler) || strings.HasPrefix(d.Path, ownUsages+"suspension/")
	}), snapshot.Revision
}

func (f *fixture) importAll(t *testing.T, documents []api.DocumentText) {
	t.Helper()
	body, err := json.Marshal(api.Import{Documents: documents})
	must(t, err)
	f.admin.do("POST", "/api/v1/import", "application/json", strings.NewReader(string(body))).is(t, 200)
}

// undo puts every document back, and reports whether anything had been written.
func (f *fixture) undo(t *testing.T) (written bool) {
	t.Helper()
	now, revision := f.export(t)
	if revision == f.revision && slices.Equal(now, f.documents) {
		return false
	}
	for _, d := range now {
		if !slices.ContainsFunc(f.documents, func(kept api.DocumentText) bool { return kept.Path == d.Path }) {
			f.admin.delete("/xcap-root/"+d.Path).is(t, 200)
		}
	}
	if lost := slices.DeleteFunc(slices.Clone(f.documents), func(d api.DocumentText) bool { return slices.Contains(now, d) }); len(lost) > 0 {
		f.importAll(t, lost)
	}
	f.undoSuspensions(t)
	now, f.revision = f.export(t)
	if !slices.Equal(now, f.documents) {
		t.Fatal("the documents could not be put back")
	}
	return true
}

// undoSuspensions leaves suspendedUser suspended, and nobody else.
func (f *fixture) undoSuspensions(t *testing.T) {
	t.Helper()
	var suspended api.UserPage
	must(t, json.Unmarshal([]byte(f.admin.get(usersJSON+"?suspended=true").is(t, 200).body), &suspended))
	wasResumed := true
	for _, user := range suspended.Users {
		if user.ID == suspendedUser {
			wasResumed = false
		} else {
			f.admin.delete(usersJSON+"/"+user.ID+"/suspension").is(t, 204)
		}
	}
	if wasResumed {
		f.admin.do("PUT", usersJSON+"/"+suspendedUser+"/suspension", "application/json", strings.NewReader(`{"reason": "stolen"}`)).is(t, 200)
	}
}

// makeChanges changes something secret and then something visible. After each change it writes
// a marker, and has the listener catch up with the marker's ETag.
func (f *fixture) makeChanges(t *testing.T, catchUp func(etag string)) {
	t.Helper()
	c := f.as(owner)
	f.putSecret(t, c, fireHome, fireWith("Fire", secretMember("secret-entry")+secretMember("secret-entry-2")))
	f.putSecret(t, c, listsOf(owner), resourceLists(entries(userC, secretListed, "sip:secret-listed-2@"+domain)))
	catchUp(f.writeMarker(t))
	f.rename(t, fire, "Stirred")
	catchUp(f.writeMarker(t))
}

// revertChanges undoes makeChanges in as many revisions on either server.
func (f *fixture) revertChanges(t *testing.T) {
	t.Helper()
	f.putSecret(t, f.admin, listsOf(owner), resourceLists(entries(userC, secretListed)))
	f.undo(t)
}

// writeMarker changes the service configuration, which everyone may read, and returns its new ETag.
func (f *fixture) writeMarker(t *testing.T) string {
	t.Helper()
	f.markers++
	return strings.Trim(f.admin.put(serviceConfig+aliasLength, element("min-length-alias", strconv.Itoa(100+f.markers%100))).is(t, 200).etag(), `"`)
}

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

// The people of the access table, beside the stranger, the owner, the call server and the administrator.
const (
	regrouper     = "sip:regrouper@" + domain // has the regroup role, and is in every group but fire
	formerOwner   = "sip:former@" + domain    // had a group with fire's ID, and deleted it
	removedMember = "sip:removed@" + domain   // was in fire, and a rule still grants it the list right
	plainMember   = "sip:plain@" + domain
	listingMember = "sip:listing@" + domain // has the list right
)

// The owner's other groups. Police and medics make up the regrouper's incident; north and south are free.
const (
	medics   = "sip:medics@" + domain
	north    = "sip:north@" + domain
	south    = "sip:south@" + domain
	unusedID = "sip:unused@" + domain
)

// secretMarks are in every ID and name of a secret, by the letter that the table has for it.
var secretMarks = map[rune]string{
	'e': "secret-entry",  // has an entry in fire, police and north
	'l': "secret-listed", // is in the external list of fire and medics
	'p': "secret-past",   // joined fire, and left again
	'f': "secret-former", // was in the former owner's group
	'k': "secret-key",    // is the TLS tunnel key in the plain member's initial configuration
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
	// ticker is the document that the bare world changes in place of a secret.
	ticker = listsOf("sip:ticker@" + domain)
)

// fireWith writes fire with some entries before those of its two members.
func fireWith(name, first string) string {
	return group{id: fire, name: name, list: first + entries(listingMember, plainMember) + ownersCrew, rules: crewRules}.String()
}

// viewer is a column of the access table.
type viewer struct{ name, id, token string }

// twin is one of two worlds with one past and equally many revisions. Only the planted one has the secrets.
type twin struct {
	*server
	planted bool
	admin   client
	// revisions replaces the names that the table has for some of them.
	revisions      []string
	documents      []api.DocumentText
	revision       int64
	ticks, beacons int
}

// startTwins gives the worlds one key, so that a viewer has one token for both. Each has another kind of store.
func startTwins(t *testing.T) (planted, bare *twin, viewers []viewer) {
	t.Helper()
	first, second := onPostgres(t), onSQLite(t)
	as := func(name, id string, roles ...string) viewer {
		token, err := first.token(id, roles...)
		must(t, err)
		return viewer{name, id, token}
	}
	viewers = []viewer{
		{name: "nobody", id: stranger}, as("a stranger", stranger), as("the regroup role", regrouper, "regroup"),
		as("the former owner", formerOwner), as("the removed member", removedMember),
		as("the member without the list right", plainMember), as("the member with the list right", listingMember),
		as("the owner", owner), as("a server", callServer, "server"), as("an administrator", admin, "admin"),
	}
	key, err := os.ReadFile(filepath.Join(first.dataDir(), "token-key.pem"))
	must(t, err)
	must(t, os.Mkdir(second.dataDir(), 0o700))
	writeFile(t, second.dataDir(), "token-key.pem", string(key))
	second.tokens = first.tokens

	flags := []string{"--demo", "--public-url", "http://gms.invalid", "--issuer", startIssuer(t).url, "--trust-local-key", "--console-client-id", "console"}
	planted, bare = &twin{server: first.startSIP(t, flags...), planted: true}, &twin{server: second.startSIP(t, flags...)}
	for _, w := range []*twin{planted, bare} {
		w.admin = w.asAdmin()
		w.admin.put(ticker, resourceLists("")).is(t, 201)
		w.liveThroughFire(t)
		w.regroup(t)
		w.configure(t)
		w.documents, w.revision = w.export(t)
	}
	return planted, bare, viewers
}

func (w *twin) liveThroughFire(t *testing.T) {
	former, formerHome := w.as(formerOwner), inTree(formerOwner, fire)
	w.name("{formerFirst}", former.put(formerHome, group{id: fire, name: "Old"}.String()).is(t, 201))
	w.name("{formerLast}", w.secretly(t, former, formerHome, group{id: fire, name: "Old", list: secretMember("secret-former")}.String()))
	former.delete(formerHome).is(t, 200)

	c := w.as(owner)
	w.name("{crewFirst}", c.put(listsOf(owner), resourceLists("")).is(t, 201))
	c.put(listsOf(owner), resourceLists(entries(userC))).is(t, 200)
	w.name("{first}", c.put(fireHome, fireWith("New", entries(removedMember))).is(t, 201))
	c.delete(fireHome+entryOf(removedMember)).is(t, 200)
	w.name("{past}", w.secretly(t, c, fireHome, fireWith("New", secretMember("secret-past"))))
	w.secretly(t, c, fireHome, fireWith("New", secretMember("secret-entry")))
	w.name("{crewLast}", w.secretly(t, c, listsOf(owner), resourceLists(entries(userC, secretListed))))
	w.rename(t, fire, "Fire")
}

func (w *twin) regroup(t *testing.T) {
	crew := w.ifPlanted(secretMember("secret-entry"), "") + entries(regrouper, listingMember, plainMember)
	w.create(t, group{id: police, list: crew, rules: crewRules})
	w.create(t, group{id: medics, list: entries(regrouper) + ownersCrew, rules: crewRules})
	w.create(t, group{id: north, list: crew, rules: crewRules})
	w.create(t, group{id: south, list: entries(regrouper), rules: crewRules})
	w.as(regrouper, "regroup").gmop(inTree(regrouper, incident), regrouping(incident, police, medics)).is(t, 200)
}

func regrouping(id string, parts ...string) string {
	return "<group-regroup-creation>" + temporary(id, parts...).element() + "</group-regroup-creation>"
}

func (w *twin) configure(t *testing.T) {
	w.admin.configure(initialOf(plainMember), w.keyedInitial(t, w.ifPlanted("secret-key", "another"))).is(t, 201)
	w.admin.configure(ueOf(plainMember), w.admin.get(defaultUE).is(t, 200).body).is(t, 201)
	w.name("{profileFirst}", w.admin.configure(profileOf(plainMember), mcopProfile).is(t, 201))
}

func (w *twin) ifPlanted(secret, otherwise string) string {
	if w.planted {
		return secret
	}
	return otherwise
}

// secretly replaces a document in the planted world. The bare one spends the revision elsewhere.
func (w *twin) secretly(t *testing.T, c client, address, body string) answer {
	t.Helper()
	if w.planted {
		return c.put(address, body).is(t, 200)
	}
	w.ticks++
	return w.admin.put(ticker, resourceLists(entries(numbered(w.ticks)))).is(t, 200)
}

func (w *twin) name(name string, written answer) {
	revision, _, _ := strings.Cut(strings.Trim(written.etag(), `"`), ".")
	w.revisions = append(w.revisions, name, revision)
}

// fill replaces {me} and the names of revisions.
func (w *twin) fill(text string, who viewer) string {
	return strings.NewReplacer(append([]string{"{me}", who.id}, w.revisions...)...).Replace(text)
}

// clientFor carries both a viewer's token and its console session.
func (w *twin) clientFor(who viewer) client {
	if who.token == "" {
		return w.anonymous()
	}
	return w.bearer(who.token).withSession(who.token)
}

func (w *twin) export(t *testing.T) ([]api.DocumentText, int64) {
	t.Helper()
	var snapshot api.Snapshot
	must(t, json.Unmarshal([]byte(w.admin.get("/api/v1/export").is(t, 200).body), &snapshot))
	return slices.DeleteFunc(snapshot.Documents, func(d api.DocumentText) bool { return d.Path == relative(ticker) }), snapshot.Revision
}

func (w *twin) importAll(t *testing.T, documents []api.DocumentText) {
	t.Helper()
	body, err := json.Marshal(api.Import{Documents: documents})
	must(t, err)
	w.admin.do("POST", "/api/v1/import", "application/json", strings.NewReader(string(body))).is(t, 200)
}

// undo puts every document back, and reports whether anything had been written.
func (w *twin) undo(t *testing.T) (written bool) {
	t.Helper()
	now, revision := w.export(t)
	if revision == w.revision && slices.Equal(now, w.documents) {
		return false
	}
	for _, d := range now {
		if !slices.ContainsFunc(w.documents, func(kept api.DocumentText) bool { return kept.Path == d.Path }) {
			w.admin.delete("/xcap-root/"+d.Path).is(t, 200)
		}
	}
	if lost := slices.DeleteFunc(slices.Clone(w.documents), func(d api.DocumentText) bool { return slices.Contains(now, d) }); len(lost) > 0 {
		w.importAll(t, lost)
	}
	if now, w.revision = w.export(t); !slices.Equal(now, w.documents) {
		t.Fatal("the documents could not be put back")
	}
	return true
}

// stir changes what is hidden and then what is not. After each it changes the service
// configuration, which all may read, and has a listener catch up with that ETag.
func (w *twin) stir(t *testing.T, catchUp func(etag string)) {
	t.Helper()
	c := w.as(owner)
	w.secretly(t, c, fireHome, fireWith("Fire", secretMember("secret-entry")+secretMember("secret-entry-2")))
	w.secretly(t, c, listsOf(owner), resourceLists(entries(userC, secretListed, "sip:secret-listed-2@"+domain)))
	catchUp(w.beacon(t))
	w.rename(t, fire, "Stirred")
	catchUp(w.beacon(t))
}

// calm undoes stir in as many revisions in either world.
func (w *twin) calm(t *testing.T) {
	t.Helper()
	w.secretly(t, w.admin, listsOf(owner), resourceLists(entries(userC, secretListed)))
	w.undo(t)
}

func (w *twin) beacon(t *testing.T) string {
	t.Helper()
	w.beacons++
	return strings.Trim(w.admin.put(serviceConfig+aliasLength, element("min-length-alias", strconv.Itoa(100+w.beacons%100))).is(t, 200).etag(), `"`)
}

package e2e

import (
	"encoding/json"
	"flag"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/testenv"
)

var (
	releaseName   = flag.String("release", "", "keep what TestWhatThisBuildStoresOpensAgain writes, as "+releasesFolder+"/`NAME`")
	releaseSource = flag.String("release-source", "..", "with -release, the `checkout` whose binary writes it")
)

// For each release, run this once with -release NAME, and commit the new folder.
// Without that flag, it shows that such a folder can still be written.
func TestWhatThisBuildStoresOpensAgain(t *testing.T) {
	r := release(t.TempDir())
	if *releaseName == "" {
		t.Parallel()
		r.record(t)
	} else {
		r.recordFromSource(t)
		kept := filepath.Join(releasesFolder, *releaseName)
		if _, err := os.Stat(kept); err == nil {
			t.Fatalf("%s exists, and what was released is never written again", kept)
		}
		must(t, os.CopyFS(kept, os.DirFS(string(r))))
	}
	t.Run("sqlite", func(t *testing.T) { t.Parallel(); r.opensWhole(t, onSQLite(t)) })
	t.Run("postgres", func(t *testing.T) { t.Parallel(); r.opensWhole(t, onPostgres(t)) })
	t.Run("export", func(t *testing.T) { t.Parallel(); r.imports(t) })
}

// recordFromSource swaps the binary for a while, so no other test may run beside it.
func (r release) recordFromSource(t *testing.T) {
	defer func(own, plain string) { binary, plainBinary = own, plain }(binary, plainBinary)
	binary = filepath.Join(t.TempDir(), "gms")
	plainBinary = binary
	if out := finish(command(t.Context(), *releaseSource, "go", "build", "-buildvcs=false", "-o", binary, "./cmd/gms")); out.code != 0 {
		t.Fatalf("building the release: %s", out.stderr)
	}
	r.record(t)
}

func (r release) record(t *testing.T) {
	writeFile(t, string(r), checksumsFile, checksumsOf(t, os.DirFS(filepath.Join(*releaseSource, "migrations"))))
	for _, d := range []*deployment{onSQLite(t), onPostgres(t)} {
		s := d.startSIP(t)
		contents := s.storeOfEveryKind(t)
		text, err := json.MarshalIndent(contents, "", " ")
		must(t, err)
		writeFile(t, string(r), d.contentsFile(), string(text)+"\n")
		if d.databaseURL == "" {
			s.transfers(t, 0, []string{"export", r.path(exportFolder)})
		}
		s.signal(t, syscall.SIGTERM)
		s.exitCode(t)
		r.copyDatabase(t, d)
	}
}

// dumpSession matches what pg_dump says of its own version and session, and psql's meta-commands.
var dumpSession = regexp.MustCompile(`(?m)^(?:(?:--|\\|SET |SELECT pg_catalog\.set_config).*)?\n`)

func (r release) copyDatabase(t *testing.T, d *deployment) {
	t.Helper()
	if d.databaseURL == "" {
		// This leaves out free pages, where the machine's name would be.
		_, err := d.database(t).ExecContext(t.Context(), "VACUUM INTO $1", r.path(sqliteFile))
		must(t, err)
		return
	}
	out := finish(command(t.Context(), d.dir, testenv.Tool(t, "pg_dump"), "--inserts", "--no-owner", "--no-privileges", "--no-tablespaces", d.databaseURL))
	if out.code != 0 {
		t.Fatalf("pg_dump: %s", out.stderr)
	}
	writeFile(t, string(r), dumpFile, dumpSession.ReplaceAllString(out.stdout, ""))
}

// storeOfEveryKind grows with what gms can store.
func (s *server) storeOfEveryKind(t *testing.T) (contents storedContents) {
	const oddUser, device = "SIP:%5Ao%C3%AB@MCX.example.org", "tel:+1-555-0100"
	addresses := append(s.storeGroups(t, oddUser, device), s.storeConfiguration(t)...)
	for _, address := range addresses {
		contents.Documents = append(contents.Documents, s.storedDocument(t, relative(address)))
	}
	for _, search := range []storedSearch{
		{}, {Member: userA}, {Member: userB}, {Member: userC}, {Member: stranger}, {Member: "sip:Zoë@" + domain}, {Member: "tel:+15550100"},
		{Text: "ПОЖАР"}, {Service: "mcvideo"},
	} {
		contents.Searches = append(contents.Searches, s.storedSearch(t, search))
	}
	for _, d := range []storedDecision{
		{Group: fire, User: userA, Action: emergencyCall}, {Group: fire, User: userB, Action: emergencyCall},
		{Group: police, User: userC, Action: join}, {Group: incident, User: userC, Action: join}, {Group: incident, User: stranger, Action: join},
	} {
		contents.Decisions = append(contents.Decisions, s.storedDecision(t, d))
	}
	contents.Subscription = s.storeSubscription(t, fire)
	return contents
}

func (s *server) storeGroups(t *testing.T, oddMembers ...string) (addresses []string) {
	const rescue, gone = "sip:rescue@" + domain, "sip:gone@" + domain
	c := s.as(owner)

	// A mark, CRLF, references, CDATA and an extension, under a name that must be escaped.
	odd := "\uFEFF" + strings.ReplaceAll(group{
		id: fire, name: "Пожар &amp; Zo&#xEB; 🚒", list: entries(userA) + "<!-- it's \\x00 -->\t" + entries(oddMembers...),
		rules: rule("all", "", join, seeMembers) + rule("chief", only(userA), emergencyCall),
		settings: `<oxe:supported-services><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt"><oxe:group-media><mcpttgi:mcptt-speech/>` +
			`</oxe:group-media></oxe:service></oxe:supported-services><x:note x:by = 'a"b'><![CDATA[<&>]]><?keep this?></x:note>`,
	}.String(), "\n", "\r\n")
	oddAddress := inTree(owner, url.PathEscape("fire 100%é.xml"))
	c.put(oddAddress, odd).is(t, 201)
	c.get(oddAddress).equals(t, odd)
	c.put(oddAddress+entryOf(userB), `<entry uri="`+userB+`">`+setting("user-priority", "7")+"</entry>").is(t, 201)
	c.put(oddAddress+inService+`/@x:mark?xmlns(x=urn:example:extension)`, `"ü"`).is(t, 201)
	s.asAdmin().put(oddAddress+entryOf(stranger), entries(stranger)).is(t, 201)
	c.delete(oddAddress+entryOf(stranger)).is(t, 200)

	c.put(listsOf(owner), resourceLists(entries(stranger))).is(t, 201)
	c.put(listsOf(owner), resourceLists(entries(userC))).is(t, 200)
	crew := strings.Replace(s.crewOf(owner), s.url, "https://gms.example.org", 1)
	addresses = []string{
		oddAddress, listsOf(owner), inTree(owner, incident),
		s.create(t, group{id: police, list: external(crew), rules: rule("all", "", join)}),
		// A spelling in the field, which a later release must go on reading.
		s.create(t, group{id: rescue, list: `<rl:entry uri="` + userB + `"/>`, rules: rule("all", "", join)}),
		s.create(t, group{id: gone, list: entries(userA)}),
	}
	s.as(owner, "regroup").regroup(inTree(owner, incident), temporary(incident, police, rescue)).is(t, 200)
	c.delete(byID(gone)).is(t, 200)

	const video = "sip:video@" + domain
	c.do("POST", "/api/v1/groups", "application/json", strings.NewReader(`{"id": "`+video+`", "services": ["mcvideo"], "members": [{"id": "`+userB+`"}]}`)).is(t, 201)
	return append(addresses, inTree(owner, video))
}

func (s *server) storeConfiguration(t *testing.T) (addresses []string) {
	documents := demo.Configuration("https://gms.example.org")
	for _, c := range configurations() {
		s.asAdmin().configure(c.address, documents[relative(c.address)]).is(t, 201)
		s.asAdmin().put(c.address+c.selector, c.holding(c.value)).is(t, 200)
		addresses = append(addresses, c.address)
	}
	return addresses
}

func (s *server) storeSubscription(t *testing.T, groupID string) storedSubscription {
	// The store keeps when the token ends, though not the token.
	const century = "876000h"
	c := s.bearer(strings.TrimSpace(s.transfers(t, 0, []string{"token", "--user", userA, "--ttl", century}).stdout))
	r, etag := c.radio(t, "udp").inMode("xcap-patching"), c.etagOf(t, byID(groupID))
	r.subscribe(byID(groupID)).tells(t, change{byID(groupID), "", etag})
	// The answer comes after the server has read the 200 to its NOTIFY.
	r.exchange(r.compose("OPTIONS", "")).is(t, 200)
	return storedSubscription{Address: r.address, CallID: r.callID, To: r.to, CSeq: r.cseq, Notified: r.notified, Group: groupID, ETag: etag}
}

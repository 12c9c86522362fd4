package e2e

import (
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	ann        = "sip:ann@" + domain
	bob        = "sip:bob@" + domain
	stationOne = "sip:station-1@" + domain
	incidents  = "sip:incidents@" + domain
	flood      = "sip:flood@" + domain
)

func allServices() []mcService { return []mcService{"mcptt", mcvideo, mcdata} }

// withCrew runs init and imports a spreadsheet, as a new administrator would.
func (s *server) withCrew(t *testing.T) *server {
	t.Helper()
	book, file := excelize.NewFile(), filepath.Join(t.TempDir(), "crew.xlsx")
	for i, row := range [][]string{
		{"Talkgroup", "Radio ID", "Name", "Template", "Services"},
		{"Station 1", "ann", "Ann <Lee> & Co", "", "mcptt mcvideo mcdata"},
		{"Station 1", "bob", "Bob Ray", "Dispatcher", ""},
		{"Incidents", "bob", "Bob Ray", "", "mcptt mcvideo mcdata"},
	} {
		must(t, book.SetSheetRow("Sheet1", "A"+string(rune('1'+i)), &row))
	}
	must(t, book.SaveAs(file))
	s.typed("init --domain "+domain).exitsSaying(t, 0)
	gms(s.dir, "import", file).exitsSaying(t, 0)
	return s
}

// listedGroups returns the IDs of the groups in a profile of any service.
func (a answer) listedGroups(t *testing.T) []string {
	t.Helper()
	var ids []string
	for _, place := range []string{"MCPTTGroupInfo/entry", "MCVideoGroupInfo/MCVideo-Group-ID", "MCDataGroupInfo/MCData-Group-ID"} {
		ids = append(ids, textsAt(a.root(t), "OnNetwork/"+place+"/uri-entry")...)
	}
	return ids
}

func TestThreeCommandsPutARadioOnTheAirAndItLearnsOfANewGroup(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		s := d.startSIP(t, "--strict").withCrew(t)
		c := s.as(ann)

		client := mcop{t: t, ueID: "mcptt_UE_id", user: ann, web: s, newRadio: func(c client) *radio { return c.radio(t, "udp") }}
		held, _ := client.start()
		sameList(t, "MCOP's groups", held, stationOne)
		// MCOP fails on a group with no name or with a duration, and skips a rule with no condition.
		c.get(byID(stationOne)).contains(t, "<display-name>Station 1<", "is-list-member").lacks(t, "duration", "timer", "timeout")
		mcopFolder, _ := client.subscribe(c, profileRoot+"/users/"+ann+"/")

		// openMCX starts its indexes at 1, uses one name for every service configuration, and escapes whole entries.
		initial := s.anonymous().get(initialOf(device)).validRoot(t, "ue-init-config")
		sameList(t, "the XCAP root", textsAt(initial, "on-network/GMS-XCAP-root-URI"), s.url+"/xcap-root")
		sameList(t, "the protection", textsAt(initial, "on-network/confidentiality-protection-enabled"), "false")
		openMCX, before := map[string]*radio{}, map[string]string{}
		for _, m := range allServices() {
			if ue := c.get(m.ueOf(ann)).is(t, 200); m != mcdata {
				ue.validRoot(t, string(m)+"-ue-config")
			}
			settings := c.get(m.root("service-config")+"/global/service-config.xml").validRoot(t, string(m)+"-service-config")
			sameList(t, "the signalling protection", textsAt(settings, ".//signalling-protection/*"), "false", "false")
			sameList(t, "the resource priorities", textsAt(settings, ".//resource-priority-priority"), "8", "5", "1")
			address := strings.Replace(m.profileOf(ann), "-0.xml", "-1.xml", 1)
			profile := c.get(address)
			sameList(t, "the name", textsAt(profile.validRoot(t, string(m)+"-user-profile"), "Name"), "Ann <Lee> & Co")
			sameList(t, "the groups", profile.listedGroups(t), stationOne)
			profile.contains(t, "<allow-activate-emergency-alert>true<", "<allow-regroup>false<")
			openMCX[address], before[address] = c.radio(t, "tcp"), profile.etag()
			openMCX[address].subscribe(url.PathEscape(relative(address))).isActive(t)
		}

		was := c.etagOf(t, profileOf(ann))
		s.typed("member add "+incidents+" "+ann).exitsSaying(t, 0)
		mcopFolder.next().tells(t, change{profileOf(ann), was, c.etagOf(t, profileOf(ann))})
		for address, r := range openMCX {
			profile := c.get(address)
			sameList(t, "the groups", profile.listedGroups(t), incidents, stationOne)
			if told := r.next().changes(); len(told) != 1 || told[0].previous != before[address] || told[0].next != profile.etag() {
				t.Errorf("%s: the radio was told %v", address, told)
			}
		}
		held, _ = client.start()
		sameList(t, "MCOP's groups", held, incidents, stationOne)
	})
}

func TestInitOverwritesNothingAndChangesNothingTheSecondTime(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	c := s.asAdmin()
	own := withValue(t, onSQLite(t).start(t, "--demo").asAdmin().get(defaultUE).body, "name", "ours")
	c.configure(defaultUE, own).is(t, 201)
	s.create(t, group{id: fire, list: entries(ann)})
	s.as(ann).get(profileOf(ann)).is(t, 404)

	c.sendJSON("POST", "/api/v1/init", `{"domain": "no..domain"}`).is(t, 400)
	c.sendJSON("POST", "/api/v1/init", `{"domain": "`+domain+`", "kmsUrl": "https://u:secret@kms.example.org"}`).is(t, 400).lacks(t, "secret")
	c.get(defaultInitial).is(t, 404)
	c.sendJSON("POST", "/api/v1/init", `{"domain": "`+domain+`", "kmsUrl": "https://kms.example.org/?a&b"}`).is(t, 200).
		contains(t, `"owner":"`+owner, `"setting":"callServer"`).lacks(t, `"setting":"kmsUrl"`)
	c.get(defaultUE).equals(t, own)
	s.as(ann).get(profileOf(ann)).is(t, 200)

	everything := c.get("/api/v1/export").body
	c.sendJSON("POST", "/api/v1/init", `{"domain": "other.example.org", "callServer": "sip:calls@example.org"}`).is(t, 200).
		contains(t, `"created":[]`, "the domain stays "+domain, "the call server stays")
	c.get("/api/v1/export").equals(t, everything)

	c.sendJSON("PATCH", "/api/v1/site", `{"callServer": "sip:calls@example.org", "serverUrl": "https://gms.example.org/"}`).is(t, 200)
	initial := s.anonymous().get(initialOf(device)).validRoot(t, "ue-init-config")
	sameList(t, "the call servers", textsAt(initial, ".//Server-URI"), "sip:calls@example.org", "sip:calls@example.org", "sip:calls@example.org")
	sameList(t, "the XCAP root", textsAt(initial, ".//CMS-XCAP-root-URI"), "https://gms.example.org/xcap-root")
	sameList(t, "the key server", textsAt(initial, ".//kms"), "https://kms.example.org/?a&b")
}

func (c client) sendJSON(method, address, body string) answer {
	return c.do(method, address, "application/json", strings.NewReader(body))
}

func TestAfterInitOnlyAdministratorsAndDispatchersMakeGroups(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	s.as(ann).put(inTree(ann, "old"), group{id: police, list: entries(ann)}.String()).is(t, 201)
	s.as(ann).put(inTree(ann, "gone"), group{id: medics}.String()).is(t, 201)
	s.as(ann).delete(inTree(ann, "gone")).is(t, 200)
	s.withCrew(t)

	planted := group{id: fire, list: entries(bob)}.String()
	s.as(ann).put(inTree(ann, "new"), planted).is(t, 403).contains(t, "create-groups")
	s.as(ann).put(inTree("sip:group-creation@"+domain, "new"), planted).is(t, 403)
	s.as(ann).sendJSON("POST", "/api/v1/groups", `{"id": "`+fire+`"}`).is(t, 403)
	s.as(ann).sendJSON("POST", "/api/v1/groups/"+medics+"/restore", `{"revision": 2}`).is(t, 403).contains(t, "create-groups")
	s.as(ann).sendJSON("POST", "/api/v1/groups", `{"id": "`+flood+`", "constituents": ["`+police+`", "`+stationOne+`"]}`).is(t, 403)
	s.as(ann).put(inTree(ann, "old")+entryOf(userC), entries(userC)).is(t, 201) // an owner keeps its group

	s.as(bob).sendJSON("POST", "/api/v1/groups", `{"id": "`+fire+`"}`).is(t, 201).contains(t, `"name":"fire"`)
	s.as(bob).put(inTree(bob, "new"), group{id: north}.String()).is(t, 201).hasHeader(t, "Warning", "display-name")
	s.as(bob).sendJSON("POST", "/api/v1/groups", `{"id": "`+flood+`", "constituents": ["`+incidents+`", "`+stationOne+`"]}`).is(t, 201)
	profile := s.as(ann).get(profileOf(ann))
	sameList(t, "Ann's groups", profile.listedGroups(t), flood, police, stationOne)
	sameList(t, "her group for emergencies", textsAt(profile.root(t), ".//EmergencyCall//uri-entry"), flood)
}

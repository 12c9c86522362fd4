package e2e

import (
	"regexp"
	"testing"

	"github.com/beevik/etree"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

const tndsType = "application/vnd.syncml.dmtnds+xml"

func objectOf(address string) string { return "/api/v1/mo/" + relative(address) }

// hasLeaves expects a TNDS tree whose leaves of a name have exactly these values.
func (a answer) hasLeaves(t *testing.T, name string, values ...string) answer {
	t.Helper()
	tree := etree.NewDocument()
	must(t, tree.ReadFromString(a.is(t, 200).hasType(t, tndsType).body))
	var got []string
	for _, value := range tree.FindElements("//Node[NodeName='" + name + "']/Value") {
		got = append(got, value.Text())
	}
	sameList(t, a.request+": "+name, got, values...)
	return a
}

// keyMaterial matches the node with a group's key, in either form. It differs on every fetch, and a file gives none.
var keyMaterial = regexp.MustCompile(`(?s)\s*<Node>\s*<NodeName>MediaProtectionMaterial<.*?</Node>|,\s*"MediaProtectionMaterial": "[0-9A-F]+"`)

func (a answer) equalsButForKey(t *testing.T, object string) answer {
	t.Helper()
	a.body = keyMaterial.ReplaceAllString(a.body, "")
	return a.equals(t, keyMaterial.ReplaceAllString(object, ""))
}

func TestAGroupsObjectIsForOneUserAndShowsOnlyTheReadersView(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address := objectOf(s.create(t, group{id: fire, list: entries(userA, userB), rules: rule("a", only(userA), emergencyCall, seeMembers)}))
		s.as(userA).get(address).hasLeaves(t, "MCPTTID", userA, userB).hasLeaves(t, "AllowedEmergencyCall", "true")
		s.as(userB).get(objectOf(byID(fire))).hasLeaves(t, "MCPTTID", userB).hasLeaves(t, "AllowedEmergencyCall", "false")
		s.as(userB).get(address+"?user="+userA).is(t, 403)
		s.as(stranger).get(address+"?user="+stranger).is(t, 403)
		s.anonymous().get(address).is(t, 401)
		for _, c := range []client{s.as(owner), s.asAdmin(), s.as(callServer, "server")} {
			c.get(address).is(t, 400).contains(t, "user")
			c.get(address+"?user="+userA).hasLeaves(t, "AllowedEmergencyCall", "true")
			c.get(address+"?user="+userB).hasLeaves(t, "AllowedEmergencyCall", "false")
		}
	})
}

func TestAnObjectComesInTheFormAskedFor(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		c := s.as(userA)
		for accept, want := range map[string]string{
			"*/*": tndsType, "application/json": "application/json", "application/json, */*": "application/json",
			"application/json;q=0.5, " + tndsType: tndsType, "application/json;q=0": tndsType,
		} {
			c.with("Accept", accept).get(objectOf(serviceConfig)).is(t, 200).hasType(t, want).hasHeader(t, "Vary", "Accept")
		}
		known := c.with("If-None-Match", c.etagOf(t, objectOf(serviceConfig)))
		known.get(objectOf(serviceConfig)).is(t, 304)
		known.with("Accept", "application/json").get(objectOf(serviceConfig)).is(t, 200)

		api := gmsapi.New(s.url, c.token())
		for _, form := range []gmsapi.ObjectForm{gmsapi.TNDS, gmsapi.JSON} {
			object, err := api.ManagementObject(t.Context(), gmsapi.GroupAddress(demoA), "", form)
			must(t, err)
			c.with("Accept", string(form)).get(objectOf(byID(demoA))).contains(t, "MediaProtectionMaterial").equalsButForKey(t, object.Body).hasType(t, string(form))
		}
	}, "--demo")
}

func TestObjectAddressesAreThoseOfXCAP(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c, escaped := s.as(owner), inTree(owner, "a%2Fb%2541+c")
		c.put(escaped, group{id: fire, list: entries(owner)}.String()).is(t, 201)
		c.get(objectOf(escaped)).hasLeaves(t, "MCPTTGroupID", fire)
		c.put(listsOf(owner), resourceLists("")).is(t, 201)
		for _, address := range []string{listsOf(owner), capsAddress, "other/global/index", "", escaped + inList, serviceConfig} {
			c.get(objectOf(address)).is(t, 404).hasType(t, "application/problem+json")
		}
		c.put(escaped+inService+"/mcpttgi:off-network-hang-timer", setting("off-network-hang-timer", "PT18H12M16S")).is(t, 201)
		c.get(objectOf(escaped)).is(t, 409).contains(t, "HangTime", "PT18H12M16S")
	})
}

func TestAnImportedObjectIsExportedAsTheSameTree(t *testing.T) {
	onBothStores(t, func(t *testing.T, d *deployment) {
		from, to := onSQLite(t).start(t, "--demo"), d.start(t, "--strict")
		for _, c := range configurations() {
			tree := from.asAdmin().get(objectOf(c.address)).is(t, 200).body
			gms(to.dir, "import", writeFile(t, to.dir, "tree.xml", tree)).exitsSaying(t, 0, "1 created")
			to.asAdmin().get(objectOf(c.address)).equals(t, tree)
		}
	})
}

func TestTheMOCommandGivesOneTreeFromAServerOrAFile(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	for _, address := range []string{defaultInitial, defaultUE, profileOf(userA), serviceConfig, byID(demoD)} {
		user, query := "", ""
		if address == byID(demoD) {
			user, query = " --user "+userA, "?user="+userA
		}
		writeFile(t, s.dir, "copy.xml", s.asAdmin().get(address).body)
		for _, subject := range []string{relative(address), s.url + address, "copy.xml"} {
			s.asAdmin().get(objectOf(address)+query).equalsButForKey(t, s.typed("mo "+subject+user).exitsSaying(t, 0).stdout)
			s.asAdmin().with("Accept", "application/json").get(objectOf(address)+query).equalsButForKey(t, s.typed("mo --json "+subject+user).stdout)
		}
	}
	s.typed("mo "+demoA+" --user "+userC).exitsSaying(t, 0, "MgmtTree", demoA, "65535")
	s.typed("mo "+demoA).exitsSaying(t, 1, "--user")
	s.typed("mo copy.xml").exitsSaying(t, 2, "--user")
	s.typed("mo missing.xml").exitsSaying(t, 1, "missing.xml")
	gms(s.dir, "mo", writeFile(t, s.dir, "lists.xml", resourceLists(""))).exitsSaying(t, 1, "lists.xml")
}

func TestTheMOCommandDescribesEachObject(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	all := etree.NewDocument()
	must(t, all.ReadFromString(gms(dir, "mo", "ddf").exitsSaying(t, 0).stdout))
	if trees, objects := len(all.ChildElements()), len(all.Root().SelectElements("Node")); trees != 1 || objects != 5 {
		t.Errorf("got %d objects in %d trees, want five in one", objects, trees)
	}
	gms(dir, "mo", "ddf", "group").exitsSaying(t, 0, "DFProperties", "MCPTTGroupID")
	gms(dir, "mo", "ddf", "grop").exitsSaying(t, 2, "group")
}

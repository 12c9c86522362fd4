package e2e

import (
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/mcx-gms/gms/internal/testenv"
)

// validRoot expects a document that xmllint finds valid against a Release 19 schema, and returns its root.
func (a answer) validRoot(t *testing.T, schema string) *etree.Element {
	t.Helper()
	testenv.ValidateXML(t, "r19/"+schema+".xsd", a.is(t, 200).body)
	return a.root(t)
}

func (a answer) root(t *testing.T) *etree.Element {
	t.Helper()
	document := etree.NewDocument()
	must(t, document.ReadFromString(a.is(t, 200).body))
	return document.Root()
}

func textsAt(from *etree.Element, path string) (texts []string) {
	for _, e := range from.FindElements(path) {
		texts = append(texts, e.Text())
	}
	return texts
}

// onlyAt expects a path to select one element.
func onlyAt(t *testing.T, from *etree.Element, path string) *etree.Element {
	t.Helper()
	found := from.FindElements(path)
	if len(found) != 1 {
		t.Fatalf("%s has %d of %s, want one", from.Tag, len(found), path)
	}
	return found[0]
}

func TestAClientOfEachServiceStartsFromNothing(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo", "--strict")
	for _, row := range []struct{ name, serviceDocument, groupIDs, groupServers string }{
		{"MCPTT", "service-config.xml", "MCPTTGroupInfo/entry", ""},
		{"MCVideo", "mcvideo-service-config.xml", "MCVideoGroupInfo/MCVideo-Group-ID", "MCVideoGroupInfo/GMS-Serv-Id"},
		{"MCData", "mcdata-service-config.xml", "MCDataGroupInfo/MCData-Group-ID", "MCDataGroupInfo/GMS-App-Serv-Id"},
	} {
		t.Run(row.name, func(t *testing.T) {
			service := strings.ToLower(row.name)
			initial := s.anonymous().get(initialOf(device)).validRoot(t, "ue-init-config")
			onlyAt(t, initial, "on-network/anyExt/"+row.name+"-Service-Details/Server-URI")
			defaultProfile := onlyAt(t, initial, "Default-user-profile")
			user, index := defaultProfile.SelectAttrValue("User-ID", ""), defaultProfile.SelectAttrValue("user-profile-index", "")
			fetch := func(server, address string) answer {
				root := onlyAt(t, initial, "on-network/"+server+"-XCAP-root-URI").Text()
				path, here := strings.CutPrefix(root, s.url+"/")
				if !here {
					t.Fatalf("the XCAP root %q is not at %s", root, s.url)
				}
				return s.as(user).get("/"+path+"/"+address).is(t, 200)
			}
			configured := func(kind, path string) answer {
				return fetch("CMS", "org.3gpp."+service+"."+kind+"/"+path).hasType(t, "application/vnd.3gpp."+service+"-"+kind+"+xml")
			}

			ue := configured("ue-config", "users/"+user+"/"+device)
			if service != "mcdata" { // which has no schema to hand
				ue.validRoot(t, service+"-ue-config")
			}
			root := ue.root(t)
			sameList(t, "the UE configuration's root", []string{root.Tag, root.NamespaceURI(), root.SelectAttrValue("domain", "")},
				service+"-UE-configuration", "urn:3gpp:"+service+":"+service+"UEConfig:1.0", domain)

			settings := configured("service-config", "global/"+row.serviceDocument).validRoot(t, service+"-service-config")
			onNetwork := onlyAt(t, settings, "service-configuration-params/on-network")
			sameList(t, "the signalling protection", textsAt(onNetwork, "signalling-protection/*"), "false", "false")
			sameList(t, "the resource priorities", textsAt(onNetwork, ".//resource-priority-priority"), "8", "5", "1")

			profile := configured("user-profile", "users/"+user+"/"+service+"-user-profile-"+index+".xml").validRoot(t, service+"-user-profile")
			if row.groupServers != "" {
				groupServer := onlyAt(t, initial, "on-network/App-Server-Info/gms").Text()
				sameList(t, "the groups' servers", textsAt(profile, "OnNetwork/"+row.groupServers+"/uri-entry"), groupServer, groupServer)
			}
			groups := textsAt(profile, "OnNetwork/"+row.groupIDs+"/uri-entry")
			sameList(t, "the profile's groups", groups, "sip:"+service+"-group-a@"+domain, "sip:"+service+"-group-d@"+domain)
			for _, id := range groups {
				fetch("GMS", "org.openmobilealliance.groups/global/byGroupID/"+id).contains(t, id, user).validRoot(t, "all-groups")
			}
		})
	}
}

func TestTheDemosProfilesFollowTheServerUntilEdited(t *testing.T) {
	t.Parallel()
	const first, second = "https://first.example.org", "https://second.example.org"
	d := onSQLite(t)
	s := d.start(t, "--demo", "--public-url", first)
	for _, service := range videoAndData() {
		s.asAdmin().put(service.profileOf(userB)+service.status(), element("Status", "false")).is(t, 200)
		s.asAdmin().delete(service.profileOf(userC)).is(t, 200)
	}
	s.kill(t)
	c := d.start(t, "--demo", "--public-url", second).asAdmin()
	for _, service := range videoAndData() {
		c.get(service.profileOf(userA)).is(t, 200).contains(t, second).lacks(t, first)
		c.get(service.profileOf(userB)).is(t, 200).contains(t, first).lacks(t, second)
		c.get("/api/v1/export").lacks(t, relative(service.profileOf(userC))) // it is derived now, and not stored again
	}
}

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func directoryOf(user string) string {
	return "/xcap-root/org.openmobilealliance.xcap-directory/users/" + user + "/directory.xml"
}

func TestCapabilitiesListEveryUsage(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(stranger)
		a := c.get(capsAddress).is(t, 200).hasType(t, "application/xcap-caps+xml")
		var caps struct {
			AUIDs      []string `xml:"auids>auid"`
			Namespaces []string `xml:"namespaces>namespace"`
		}
		decodeXML(t, a, &caps)
		for auid, namespace := range map[string]string{
			"xcap-caps":                             "urn:ietf:params:xml:ns:xcap-caps",
			"resource-lists":                        "urn:ietf:params:xml:ns:resource-lists",
			"org.openmobilealliance.groups":         "urn:oma:xml:poc:list-service",
			"org.openmobilealliance.xcap-directory": "urn:oma:xml:xdm:xcap-directory",
		} {
			if !slices.Contains(caps.AUIDs, auid) || !slices.Contains(caps.Namespaces, namespace) {
				t.Errorf("%s or its namespace is missing from %+v", auid, caps)
			}
		}

		c.get(capsAddress+"/~~/xcap-caps/auids/auid[1]").is(t, 200).contains(t, caps.AUIDs[0])
		c.with("If-None-Match", a.etag()).get(capsAddress).is(t, 304)
		s.anonymous().get(capsAddress).is(t, 403)
		c.get("/xcap-root/org.example.unknown/global/index").is(t, 404)
		t.Run("valid", func(t *testing.T) { testenv.ValidateXML(t, "xcap-caps.xsd", a.body) })
	})
}

func TestGeneratedDocumentsAreReadOnly(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for _, address := range []string{capsAddress, directoryOf(admin)} {
			a := s.asAdmin().get(address).is(t, 200)
			s.asAdmin().with("Content-Type", a.header.Get("Content-Type")).put(address, a.body).is(t, 405).hasHeader(t, "Allow", "GET")
			s.asAdmin().delete(address).is(t, 405).hasHeader(t, "Allow", "GET")
		}
	})
}

func TestTheDirectoryListsAUsersDocuments(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		empty := c.get(directoryOf(owner)).is(t, 200)
		groupAddress := s.create(t, group{id: fire})
		c.put(listsOf(owner), resourceLists("")).is(t, 201)
		s.as(userA).put(inTree(userA, "police.xml"), group{id: police, list: entries(owner)}.String()).is(t, 201)

		a := c.with("If-None-Match", empty.etag()).get(directoryOf(owner)).is(t, 200).hasType(t, "application/vnd.oma.xcap-directory+xml")
		var directory struct {
			Folders []struct {
				AUID    string `xml:"auid,attr"`
				Entries []struct {
					URI  string `xml:"uri,attr"`
					ETag string `xml:"etag,attr"`
				} `xml:"entry"`
			} `xml:"folder"`
		}
		decodeXML(t, a, &directory)
		var auids []string
		for _, folder := range directory.Folders {
			for _, e := range folder.Entries {
				auids = append(auids, folder.AUID)
				c.get(strings.TrimPrefix(e.URI, s.url)).is(t, 200).hasETag(t, `"`+strings.Trim(e.ETag, `"`)+`"`)
			}
		}
		if slices.Sort(auids); !slices.Equal(auids, []string{"org.openmobilealliance.groups", "resource-lists"}) {
			t.Errorf("want one group and one list in\n%s", a.body)
		}

		c.get(directoryOf(owner)+`/~~/xcap-directory/folder[@auid="resource-lists"]`).is(t, 200).lacks(t, "fire")
		s.asAdmin().get(directoryOf(owner)).equals(t, a.body)
		s.as(userA).get(directoryOf(owner)).is(t, 403)
		s.as(callServer, "server").get(directoryOf(owner)).is(t, 403)
		c.delete(groupAddress).is(t, 200)
		c.get(directoryOf(owner)).is(t, 200).lacks(t, "fire")

		t.Run("valid", func(t *testing.T) {
			testenv.ValidateXML(t, "xcap-directory.xsd", empty.body)
			testenv.ValidateXML(t, "xcap-directory.xsd", a.body)
		})
	})
}

func TestResourceListsAreTheirUsersOwn(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, document := listsOf(owner), resourceLists(entries(userA))
		s.as(userA).put(address, document).is(t, 403)
		s.as(owner).put(address, document).is(t, 201)
		s.as(userA).get(address).is(t, 403)

		reader := s.as(callServer, "server")
		reader.get(address).equals(t, document).hasType(t, listsType)
		reader.put(address, resourceLists("")).is(t, 403)
		reader.delete(address).is(t, 403)

		s.asAdmin().put(address+"/~~/resource-lists/list/entry[2]", entries(userB)).is(t, 201)
		s.as(owner).get(address).equals(t, resourceLists(entries(userA, userB)))
	})
}

func TestSiblingsInAResourceListAreUnique(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		for _, sibling := range []string{`<list name="a"/>`, entries(userA), `<entry-ref ref="resource-lists/users/a/b"/>`, external(s.crewOf(owner))} {
			c.put(listsOf(owner), resourceLists(sibling+sibling)).conflicts(t, "uniqueness-failure")
		}
		c.put(listsOf(owner), resourceLists("<entry/>")).conflicts(t, "schema-validation-error")
		c.put(listsOf(owner), resourceLists(`<list name="a">`+entries(userA)+"</list>"+entries(userA))).is(t, 201)
	})
}

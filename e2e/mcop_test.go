package e2e

import (
	"net"
	"slices"
	"strings"
	"testing"
)

// mcop plays the start-up of the MCOP client. It fetches only what a document or a NOTIFY names.
type mcop struct {
	t    *testing.T
	ueID string
	user string
	// web is the server as HTTP reaches it, and newRadio opens a way for SIP.
	web      *server
	newRadio func(client) *radio
}

// mcopProfileGroups is what the client reads of a profile.
type mcopProfileGroups struct {
	Groups []string `xml:"OnNetwork>MCPTTGroupInfo>entry>uri-entry"`
}

// start returns the IDs of the groups that the radio holds at the end, and its subscription to them.
func (m mcop) start() (held []string, groups *radio) {
	t := m.t
	t.Helper()
	var initial struct {
		Profile struct {
			User string `xml:"User-ID,attr"`
		} `xml:"Default-user-profile"`
	}
	decodeXML(t, m.web.anonymous().get(initialOf(m.ueID)).is(t, 200), &initial)
	m.web.anonymous().get(profileRoot+"/users/"+initial.Profile.User+"/mcptt-user-profile.xml").is(t, 200)

	c := m.web.as(m.user)
	var profile mcopProfileGroups
	_, documents := m.subscribe(c, ueRoot+"/users/"+m.ueID+"/", profileRoot+"/users/"+m.user+"/")
	if len(documents) != 2 {
		t.Fatalf("the NOTIFY names %d documents, want one in each folder", len(documents))
	}
	documents[0].contains(t, "<mcptt-UE-configuration")
	decodeXML(t, documents[1].contains(t, "<mcptt-user-profile"), &profile)

	c.get(serviceConfig).is(t, 200)

	var addresses []string
	for _, id := range profile.Groups {
		addresses = append(addresses, byGroup(id))
	}
	groups, documents = m.subscribe(c, addresses...)
	for _, document := range documents {
		var group struct {
			Service struct {
				ID string `xml:"uri,attr"`
			} `xml:"list-service"`
		}
		decodeXML(t, document, &group)
		held = append(held, group.Service.ID)
	}
	return held, groups
}

func byGroup(id string) string { return groupsRoot + "/global/byGroup/" + id }

// subscribe sends the token in the body, and fetches each document that the first NOTIFY names, in order of address.
func (m mcop) subscribe(c client, addresses ...string) (*radio, []answer) {
	m.t.Helper()
	r := m.newRadio(c)
	r.ask(withToken(listOf(addresses...), r.token), multipartHeader, "Authorization:").is(m.t, 200)
	changes := r.next().isActive(m.t).changes()
	slices.SortFunc(changes, func(a, b change) int { return strings.Compare(a.address, b.address) })
	var documents []answer
	for _, named := range changes {
		document := c.get(named.address).is(m.t, 200)
		if etag := strings.TrimPrefix(document.etag(), "W/"); etag != named.next {
			m.t.Errorf("%s has the ETag %s, and the NOTIFY said %s", named.address, etag, named.next)
		}
		documents = append(documents, document)
	}
	return r, documents
}

func TestMCOPStartsAndHoldsItsGroups(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).startSIP(t, "--demo")
	// MCOP drops a group that has a duration, as the conformance groups do, so its profile gains one that it can use.
	s.typed("group create "+fire+" --name Fire --member "+userB).exitsSaying(t, 0)
	s.as(userB).get(byID(fire)).contains(t, "<display-name>Fire<", "is-list-member").lacks(t, "duration", "timer", "timeout")
	entry := `/~~/mcptt-user-profile/OnNetwork/MCPTTGroupInfo/entry[@index="2"]`
	s.asAdmin().put(profileOf(userB)+entry, `<entry index="2"><uri-entry>`+fire+`</uri-entry></entry>`).is(t, 201)

	proxy, err := net.ResolveUDPAddr("udp", s.startKamailio(t, "tcp"))
	must(t, err)
	routes := map[string]mcop{
		"directly": {web: s, newRadio: func(c client) *radio { return c.radio(t, "udp") }},
		"through nginx and Kamailio": {web: s.behindNginx(t, leaveCompressionToGMS), newRadio: func(c client) *radio {
			r := c.unconnectedRadio(t, "udp")
			r.send = r.packetsTo(proxy)
			return r
		}},
	}
	const imei = "urn:gsma:imei:35209900-176148-1"
	deviceIDs := []string{"0f8fad5b-d9cb-469f-a165-70867728950e", "mcptt_UE_id", device, "sip:" + device, imei, "sip:" + imei, "sip:352099001761481"}
	startAll := func(want ...string) (subscriptions []*radio) {
		for route, m := range routes {
			for _, ueID := range deviceIDs {
				m.t, m.user, m.ueID = t, userB, ueID
				held, subscription := m.start()
				sameList(t, "the groups of "+ueID+" "+route, held, want...)
				subscriptions = append(subscriptions, subscription)
			}
		}
		return subscriptions
	}

	running := startAll(fire, demoA, demoD)
	etag := s.as(userB).etagOf(t, byID(demoD))
	s.typed("member remove "+demoD+" "+userB).exitsSaying(t, 0)
	for _, r := range running {
		r.next().isActive(t).tells(t, change{byGroup(demoD), etag, ""})
	}
	// The profile still lists that group.
	startAll(fire, demoA)
}

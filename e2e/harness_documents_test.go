package e2e

import (
	"fmt"
	"strings"
	"testing"
)

const (
	domain = "mcx.example.org"

	admin      = "sip:admin@" + domain
	owner      = "sip:owner@" + domain
	callServer = "sip:call-server@" + domain
	userA      = "sip:user-a@" + domain
	userB      = "sip:user-b@" + domain
	userC      = "sip:user-c@" + domain
	stranger   = "sip:stranger@" + domain

	fire   = "sip:fire@" + domain
	police = "sip:police@" + domain
	demoA  = "sip:mcptt-group-a@" + domain
	demoD  = "sip:mcptt-group-d@" + domain
)

const (
	groupType     = "application/vnd.oma.poc.groups+xml"
	listsType     = "application/resource-lists+xml"
	gmopType      = "application/vnd.3gpp.GMOP+xml"
	elementType   = "application/xcap-el+xml"
	attributeType = "application/xcap-att+xml"
)

const (
	groupsRoot  = "/xcap-root/org.openmobilealliance.groups"
	listsRoot   = "/xcap-root/resource-lists"
	capsAddress = "/xcap-root/xcap-caps/global/index"

	// Selectors, to append to a group's address.
	inService = "/~~/group/list-service"
	inList    = inService + "/list"
)

// Actions, by their local names.
const (
	join           = "join-handling"
	initiate       = "allow-initiate-conference"
	emergencyCall  = "allow-MCPTT-emergency-call"
	emergencyAlert = "allow-MCPTT-emergency-alert"
	seeMembers     = "on-network-allow-getting-member-list"
)

func byID(groupID string) string      { return groupsRoot + "/global/byGroupID/" + groupID }
func inTree(user, name string) string { return groupsRoot + "/users/" + user + "/" + name }
func listsOf(user string) string      { return listsRoot + "/users/" + user + "/index" }
func entryOf(user string) string      { return inList + `/entry[@uri="` + user + `"]` }
func numbered(i int) string           { return fmt.Sprintf("sip:member-%d@%s", i, domain) }

func permissionsOf(groupID, user string) string {
	return "/api/v1/groups/" + groupID + "/permissions/" + user
}

// group writes a group document. Each part but the ID is XML, and may be empty.
type group struct {
	id, name, list, rules, settings string
}

func (g group) element() string {
	var parts strings.Builder
	for _, part := range [][2]string{{"display-name", g.name}, {"list", g.list}, {"cp:ruleset", g.rules}} {
		if part[1] != "" || part[0] == "list" {
			fmt.Fprintf(&parts, "    <%s>%s</%[1]s>\n", part[0], part[1])
		}
	}
	return `<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy"
    xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"
    xmlns:x="urn:example:extension">
  <list-service uri="` + g.id + "\">\n" + parts.String() + g.settings + "</list-service>\n</group>"
}

func (g group) String() string {
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + g.element() + "\n"
}

// create stores a group in the owner's tree, and returns its address there.
func (s *server) create(t *testing.T, g group) string {
	t.Helper()
	address := inTree(owner, g.id)
	s.as(owner).put(address, g.String()).is(t, 201)
	return address
}

func entries(users ...string) string {
	var out strings.Builder
	for _, user := range users {
		out.WriteString(`<entry uri="` + user + `"/>`)
	}
	return out.String()
}

// setting writes an element of the 3GPP namespace.
func setting(name, content string) string {
	return "<mcpttgi:" + name + ">" + content + "</mcpttgi:" + name + ">"
}

// rule writes a rule that grants actions under some conditions.
func rule(id, conditions string, actions ...string) string {
	var granted strings.Builder
	for _, action := range actions {
		if action == join || action == initiate {
			granted.WriteString("<" + action + ">true</" + action + ">")
		} else {
			granted.WriteString(setting(action, "true"))
		}
	}
	return `<cp:rule id="` + id + `"><cp:conditions>` + conditions + "</cp:conditions><cp:actions>" + granted.String() + "</cp:actions></cp:rule>"
}

// only writes the condition that holds for one user.
func only(user string) string {
	return `<cp:identity><cp:one id="` + user + `"/></cp:identity>`
}

// resourceLists writes a document with one list, named crew.
func resourceLists(content string) string {
	return `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="crew">` + content + "</list></resource-lists>"
}

// crewOf is the absolute address of that list in a user's tree.
func (s *server) crewOf(user string) string {
	return s.url + listsOf(user) + "/~~/resource-lists/list%5B@name=%22crew%22%5D"
}

func external(anchor string) string { return `<external anchor="` + anchor + `"/>` }

// unchanged returns a check that a document still has its present bytes and ETag.
func (c client) unchanged(t *testing.T, address string) func(*testing.T) {
	t.Helper()
	before := c.get(address).is(t, 200)
	return func(t *testing.T) {
		t.Helper()
		c.get(address).equals(t, before.body).hasETag(t, before.etag())
	}
}

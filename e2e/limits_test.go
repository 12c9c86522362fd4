package e2e

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

// nested writes extension elements, so many levels deep.
func nested(levels int) string {
	return strings.Repeat("<x:e>", levels) + strings.Repeat("</x:e>", levels)
}

func withAttributes(n int) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, ` a%d=""`, i)
	}
	return "<x:e" + out.String() + "/>"
}

// extension selects an x:e below list-service, which is two levels deep.
const (
	bindX     = "?xmlns(x=urn:example:extension)"
	extension = inService + "/x:e" + bindX
)

func TestDefaultLimits(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		checkLimits(t, s, 64, 256, 8192)
		// The refusal comes before the body is sent.
		s.as(owner).beginUpload(t, inTree(owner, "big.xml"), 16<<20+1).answer().is(t, 413).contains(t, "16777216")
		s.as(owner).beginUpload(t, inTree(owner, "big.xml"), 16<<20).answer().is(t, 100)
	})
}

func TestLimitsAreFlags(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) { checkLimits(t, s, 12, 20, 500) },
		"--max-depth", "12", "--max-attributes", "20", "--max-address-bytes", "500")
}

// checkLimits tries each limit at its value and one past it, by document and by node.
func checkLimits(t *testing.T, s *server, depth, attributes, addressBytes int) {
	address, c := s.create(t, group{id: fire}), s.as(owner)
	for _, limit := range []struct {
		value    int
		at, past string
	}{
		{depth, nested(depth - 2), nested(depth - 1)},
		{depth, nested(1), nested(100_000)},
		{attributes, withAttributes(attributes), withAttributes(attributes + 1)},
		{attributes, withAttributes(1), withAttributes(50_000)},
	} {
		c.put(address, group{id: fire, settings: limit.at}.String()).is(t, 200)
		c.put(address+extension, limit.at).is(t, 200)
		unchanged := c.unchanged(t, address)
		for _, a := range []answer{
			c.put(address, group{id: fire, settings: limit.past}.String()),
			c.put(address+extension, limit.past),
		} {
			a.contains(t, fmt.Sprint(limit.value)).conflicts(t, "constraint-failure")
		}
		unchanged(t)
	}

	c.put(address+extension, withAttributes(attributes)).is(t, 200)
	unchanged := c.unchanged(t, address)
	c.put(address+inService+"/x:e/@more"+bindX, `"1"`).contains(t, fmt.Sprint(attributes)).conflicts(t, "constraint-failure")

	user := "sip:" + strings.Repeat("u", addressBytes-len(address+entryOf("sip:@"+domain))) + "@" + domain
	c.get(address+entryOf(user)).is(t, 404)
	c.put(address+entryOf(user+"x"), entries(user+"x")).is(t, 414).contains(t, fmt.Sprint(addressBytes))
	c.get(permissionsOf(fire, user+user)).is(t, 414).contains(t, fmt.Sprint(addressBytes))
	unchanged(t)
}

func TestNoWriteTakesADocumentPastTheSizeLimit(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		document := group{id: fire}.String()
		full := document + strings.Repeat("\n", 2000-len(document))
		address, c := inTree(owner, "fire.xml"), s.as(owner)
		c.put(address, full).is(t, 201)
		unchanged := c.unchanged(t, address)

		for _, a := range []answer{
			c.put(address, full+"\n"),
			c.do(http.MethodPut, address, groupType, io.MultiReader(strings.NewReader(full+"\n"))), // chunked
			c.put(address+entryOf(userA), entries(userA)),
			c.put(address+inService+"/@x:a"+bindX, `"1"`),
			c.gmop(address, "<get-excluding-memberlist/>"+strings.Repeat(" ", 2000)),
		} {
			a.is(t, 413).contains(t, "2000")
		}
		unchanged(t)
	}, "--max-document-bytes", "2000")
}

func TestAGroupFromJSONOrARosterIsHeldToTheLimitsOfXML(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--max-nodes", "200")
	unchanged := s.as(owner).unchanged(t, s.create(t, group{id: fire}))
	members := repeatEach(100, func(i int) string { return fmt.Sprintf(`,{"id": %q}`, numbered(i)) })[1:]
	rows := strings.ReplaceAll(members, `"id"`, `"group": "`+fire+`", "member"`)
	send := func(method, address, body string) answer {
		return s.asAdmin().do(method, address, "application/json", strings.NewReader(body))
	}
	send(http.MethodPatch, "/api/v1/groups/"+fire, `{"members": [`+members+`]}`).is(t, 409).contains(t, "limit of 200")
	send(http.MethodPost, "/api/v1/import", `{"rows": [`+rows+`]}`).is(t, 409).contains(t, "limit of 200")
	unchanged(t)
}

package e2e

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// The kernel kills a capped gms that takes more than this. Processor time, unlike the clock's, does not depend on the machine's load.
const (
	cappedKilobytes = 1536 << 10
	cappedSeconds   = 30
)

// cappedProgram builds gms as a release is, since the race detector multiplies both.
func cappedProgram(t *testing.T) string {
	dir := t.TempDir()
	build := command(t.Context(), ".", "go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", filepath.Join(dir, "gms"), "../cmd/gms")
	build.Env = append(build.Env, "CGO_ENABLED=0")
	if out := finish(build); out.code != 0 {
		t.Fatal(out.stderr)
	}
	script := fmt.Sprintf("#!%s\nulimit -d %d && ulimit -t %d && exec \"${0%%/*}/gms\" \"$@\"\n", testenv.Tool(t, "sh"), cappedKilobytes, cappedSeconds)
	path := writeFile(t, dir, "capped", script)
	must(t, os.Chmod(path, 0o700))
	return path
}

// Each limit has its default, and is tried just below and far above.
func TestLimitsUnderACapOnMemoryAndTime(t *testing.T) {
	t.Parallel()
	program := cappedProgram(t)
	for name, try := range map[string]func(*testing.T, *server){
		"size":                    triesSize,
		"nodes":                   triesNodes,
		"depth and attributes":    triesDepthAndAttributes,
		"addresses and selectors": triesAddresses,
		"names and constituents":  triesNames,
		"external lists":          triesExternalLists,
		"spreadsheets":            triesSpreadsheets,
		"slow senders":            triesSlowSenders,
		"large bodies together":   triesLargeBodiesTogether,
		"watchers":                triesWatchers,
		"subscriptions":           triesSubscriptions,
	} {
		t.Run(name, func(t *testing.T) {
			d := onSQLite(t)
			d.program = program
			s := d.startSIP(t)
			bystander := s.as(userC).unchanged(t, s.create(t, group{id: police, list: entries(userC)}))
			try(t, s)
			bystander(t)
		})
	}
}

// pour sends a body while it waits for the answer, which may come long before the end.
func (c client) pour(t *testing.T, address string, length int, body io.Reader) func() answer {
	u := c.beginUpload(t, address, length)
	go func() { _, _ = io.Copy(u, body) }() // it ends with the connection
	return func() answer {
		for {
			if a := u.answer(); a.status != http.StatusContinue {
				return a
			}
		}
	}
}

// spaces has no end.
type spaces struct{}

func (spaces) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = ' '
	}
	return len(p), nil
}

func repeatEach(n int, item func(i int) string) string {
	var out strings.Builder
	for i := range n {
		out.WriteString(item(i))
	}
	return out.String()
}

func triesSize(t *testing.T, s *server) {
	const limit = 16 << 20
	c, address := s.as(owner), inTree(owner, fire)
	crowd := group{id: fire, list: repeatEach(330_000, func(i int) string { return entries(numbered(i)) })}.String()
	full := crowd + strings.Repeat("\n", limit-len(crowd))
	c.put(address, full).is(t, 201)
	s.as(numbered(329_999)).get(byID(fire)).hasMembers(t, numbered(329_999))
	c.pour(t, address, 1<<40, spaces{})().is(t, 413)

	u := s.connect(t)
	u.send(t, fmt.Sprintf("PUT %s HTTP/1.1\r\nHost: gms\r\nAuthorization: Bearer %s\r\nContent-Type: %s\r\nTransfer-Encoding: chunked\r\n\r\n%x\r\n", address, c.token(), groupType, 1<<40))
	go func() { _, _ = io.Copy(u, spaces{}) }() // it ends with the connection
	u.answer().is(t, 413).contains(t, fmt.Sprint(limit))
	c.get(address).equals(t, full)
}

// manyNodes is a group of about as many elements as are asked for, in the fewest bytes.
func manyNodes(id string, n int) string {
	return group{id: id, settings: `<e xmlns="urn:example:extension">` + strings.Repeat("<e/>", n) + "</e>"}.String()
}

func triesNodes(t *testing.T, s *server) {
	c, address := s.as(owner), inTree(owner, fire)
	c.put(address, manyNodes(fire, 999_980)).is(t, 201)
	unchanged := c.unchanged(t, address)
	c.put(address, manyNodes(fire, 4_000_000)).contains(t, "1000000").conflicts(t, "constraint-failure")
	c.put(address+extension, "<x:e>"+strings.Repeat("<x:e/>", 2_000_000)+"</x:e>").contains(t, "1000000").conflicts(t, "constraint-failure")
	unchanged(t)
}

func triesDepthAndAttributes(t *testing.T, s *server) {
	c, address := s.as(owner), s.create(t, group{id: fire})
	for limit, tried := range map[string][2]string{
		"64":  {strings.Repeat(nested(62), 16_000), nested(1_500_000)},
		"256": {strings.Repeat(withAttributes(256), 3_800), withAttributes(1_400_000)},
	} {
		c.put(address, group{id: fire, settings: tried[0]}.String()).is(t, 200)
		c.put(address, group{id: fire, settings: tried[1]}.String()).contains(t, limit).conflicts(t, "constraint-failure")
	}
}

// Steps have no limit of their own: the address bounds them, and the document's depth the work.
func triesAddresses(t *testing.T, s *server) {
	c, address := s.as(owner), s.create(t, group{id: fire, settings: nested(62)})
	steps := func(n int) string { return address + inService + "/x:e" + strings.Repeat("/*", n) + bindX }
	c.get(steps(61)).equals(t, nested(1))
	c.get(steps(4000)).is(t, 404)
	c.put(steps(4000), nested(1)).conflicts(t, "no-parent")
	c.get(steps(400_000)).is(t, 414).contains(t, "8192")

	u := s.connect(t)
	go func() { _, _ = io.Copy(u, io.MultiReader(strings.NewReader("GET /"), spaces{})) }() // it ends with the connection
	u.answer().is(t, 431)
}

func triesNames(t *testing.T, s *server) {
	c, address := s.as(owner, "regroup"), s.create(t, group{id: fire})
	padded := func(start string, size int, end string) string {
		return start + strings.Repeat("x", size-len(start)-len(end)) + end
	}
	for _, holding := range []func(size int) group{
		func(size int) group {
			return group{id: fire, settings: `<e xmlns="` + padded("urn:", size, "") + `"/>`}
		},
		func(size int) group { return group{id: fire, list: entries(padded("sip:", size, "@"+domain))} },
	} {
		c.put(address, holding(512).String()).is(t, 200)
		c.put(address, holding(15<<20).String()).is(t, 409).contains(t, "512")
	}
	lists := func(size int) string { return "/xcap-root/" + padded(relative(listsOf(owner)), size, "") }
	c.put(lists(1280), resourceLists("")).is(t, 201)
	c.put(lists(8000), resourceLists("")).is(t, 414).contains(t, "1280")

	parts := make([]string, 100_000)
	for i := range parts {
		if parts[i] = numbered(i); i < 256 {
			s.create(t, group{id: parts[i]})
		}
	}
	c.regroup(inTree(owner, incident), temporary(incident, parts...)).is(t, 409).contains(t, "256")
	c.regroup(inTree(owner, incident), temporary(incident, parts[:256]...)).is(t, 200)
}

func triesExternalLists(t *testing.T, s *server) {
	const depth, missing = 80_000, 10_000
	c := s.as(owner)
	at := func(position int) string {
		return external(fmt.Sprintf("%s/~~/resource-lists/list[%d]", relative(listsOf(owner)), position))
	}
	// A circle of lists, each found by its position. The last has the member, and names documents that do not exist.
	lists := repeatEach(depth-1, func(i int) string { return "<list>" + at(i+2) + "</list>" }) + "<list>" + at(1) + entries(userA) +
		repeatEach(missing, func(i int) string {
			return external(fmt.Sprintf("%s-%d/~~/resource-lists/list", relative(listsOf(owner)), i))
		})
	c.put(listsOf(owner), `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">`+lists+"</list></resource-lists>").is(t, 201)

	naming := func(n int) group {
		return group{id: fire, list: repeatEach(n, func(i int) string { return at(i + 1) })}
	}
	address := s.create(t, naming(256))
	s.as(userA).get(byID(fire)).is(t, 200)
	s.as(stranger).get(byID(fire)).is(t, 403)
	c.put(address, naming(100_000).String()).contains(t, "256").conflicts(t, "constraint-failure")
}

func triesSlowSenders(t *testing.T, s *server) {
	const size, senders = 15 << 20, 150
	// Each sends all but its last byte. Four fit into a user's share.
	refusals := make(chan answer, senders)
	for range senders {
		await := s.as(stranger).pour(t, inTree(stranger, fire), size+1, io.LimitReader(spaces{}, size))
		go func() { refusals <- await() }()
	}
	for range senders - 4 {
		receive(t, "a refusal", refusals).is(t, 429).contains(t, fmt.Sprint(64<<20))
	}
	s.as(owner).put(inTree(owner, fire), group{id: fire, name: strings.Repeat("x", size)}.String()).is(t, 201)
}

func triesLargeBodiesTogether(t *testing.T, s *server) {
	const users, each = 3, 8
	// They are refused only once they are parsed, since the tree is another's.
	body := manyNodes(fire, 999_980)
	senders := []client{s.as(userA), s.as(userB), s.as(stranger)}
	for _, a := range together(users*each, func(i int) answer { return senders[i%users].put(inTree(owner, fire), body) }) {
		a.is(t, 403)
	}
}

func triesWatchers(t *testing.T, s *server) {
	c := s.as(userA)
	var open []stream
	for range 16 {
		open = append(open, c.watch(t, ""))
	}
	for range 3000 {
		c.get(watchAddress).is(t, 429)
	}
	s.create(t, group{id: fire, list: entries(userA), rules: rule("all", "", seeMembers)})
	etag := s.as(owner).etagOf(t, byID(fire))
	for _, w := range open {
		w.tells(fire, etag)
	}
}

func triesSubscriptions(t *testing.T, s *server) {
	s.create(t, group{id: fire, list: entries(userA)})
	own := func(n int) []string {
		addresses := []string{byID(fire)}
		for i := 1; i < n; i++ {
			addresses = append(addresses, fmt.Sprint(listsOf(userA), i))
		}
		return addresses
	}
	r := s.as(userA).radio(t, "tcp")
	r.ask(listOf(own(6000)...)).is(t, 413)
	for i := range 64 {
		r.newDialog()
		r.subscribe(own(max(1, 1000*(i-55)/8))...).isActive(t)
	}
	for range 900 {
		r.newDialog()
		r.ask(listOf(byID(fire))).is(t, 403)
	}
}

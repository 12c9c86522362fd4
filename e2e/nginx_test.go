package e2e

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	gmsclient "github.com/mcx-gms/gms/api/client"
)

// weakETagOf expects nginx to have compressed the answer, and so to have weakened its ETag.
func (c client) weakETagOf(t *testing.T, address string) string {
	t.Helper()
	etag := c.get(address).is(t, 200).etag()
	if !strings.HasPrefix(etag, `W/"`) {
		t.Fatalf("%s has the ETag %s, so nginx did not compress it", address, etag)
	}
	return etag
}

func (c client) renameAsJSON(groupID, name string) answer {
	return c.do(http.MethodPatch, "/api/v1/groups/"+groupID, "application/json", strings.NewReader(`{"name": "`+name+`"}`))
}

func TestBehindNginx(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--trusted-proxy", "127.0.0.1/32")
	proxied := s.behindNginx(t, leaveCompressionToGMS)
	t.Run("a compressed answer keeps its ETag", func(t *testing.T) {
		address := s.create(t, largeGroup(fire))
		proxied.as(owner).acceptingGzip().get(address).gunzipped(t).hasETag(t, s.as(owner).get(address).etag())
	})
	t.Run("the Go client and the command line edit", func(t *testing.T) { clientsEdit(t, proxied) })
	t.Run("the console edits", func(t *testing.T) { consoleEdits(t, proxied) })
	t.Run("addresses arrive unchanged", func(t *testing.T) { addressesArriveUnchanged(t, proxied) })
	t.Run("bodies have the limits of gms", func(t *testing.T) { bodiesHaveTheirLimits(t, proxied) })

	t.Run("events come as they happen", func(t *testing.T) {
		stream := proxied.asAdmin().with("Accept-Encoding", "gzip").watch(t, "")
		stream.position()
		id := "sip:watched@" + domain
		stream.tells(id, s.as(owner).get(s.create(t, group{id: id})).etag())
	})
	t.Run("a client can assert no identity", func(t *testing.T) {
		s.anonymous().with("X-3GPP-Asserted-Identity", `"`+owner+`"`).get(capsAddress).is(t, 200)
		proxied.anonymous().with("X-3GPP-Asserted-Identity", `"`+owner+`"`).get(capsAddress).is(t, 403)
	})
	t.Run("metrics stay inside", func(t *testing.T) {
		for _, address := range []string{"/metrics", "/%6detrics"} {
			s.anonymous().get(address).is(t, 200)
			proxied.anonymous().get(address).is(t, 404)
		}
	})
}

func TestBehindAProxyThatCompresses(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t).behindNginx(t, compressEverything)
	weakETagsPass(t, s)
	clientsEdit(t, s)
	consoleEdits(t, s)
}

func TestBehindAProxyThatCompressesWhenStrict(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--strict").behindNginx(t, compressEverything)
	address, c := s.create(t, group{id: fire}), s.as(owner)
	weak := c.with("If-Match", c.weakETagOf(t, address))
	weak.put(address+entryOf(userA), entries(userA)).is(t, 412).contains(t, "without W/")
	weak.renameAsJSON(fire, "Night").is(t, 412).contains(t, "without W/")
	clientsEdit(t, s)
	consoleEdits(t, s)
}

func weakETagsPass(t *testing.T, s *server) {
	address, c := s.create(t, group{id: fire}), s.as(owner)
	first := c.weakETagOf(t, address)
	c.with("If-None-Match", first).get(address).is(t, 304)
	c.with("If-Match", `W/"other", `+first).put(address+entryOf(userA), entries(userA)).is(t, 201)

	stale := c.with("If-Match", first)
	stale.put(address+entryOf(userB), entries(userB)).is(t, 412).contains(t, "has changed")
	stale.renameAsJSON(fire, "Night").is(t, 412)
	stale.delete(address).is(t, 412)

	c.with("If-Match", c.weakETagOf(t, "/api/v1/groups/"+fire)).renameAsJSON(fire, "Night").is(t, 200)
	c.with("If-Match", c.weakETagOf(t, address)).delete(address).is(t, 200)
}

func clientsEdit(t *testing.T, s *server) {
	address, c := s.create(t, group{id: police, name: "Day", list: entries(userA)}), s.as(owner)
	library := gmsclient.New(s.url, c.token(), gmsclient.WithHTTPClient(&http.Client{Transport: s.transport}))

	doc, err := library.Get(t.Context(), address)
	must(t, err)
	doc.Body = strings.Replace(doc.Body, "Day", "Dusk", 1)
	_, err = library.Put(t.Context(), address, doc, gmsclient.IfMatch(doc.ETag))
	must(t, err)
	// The answer to a JSON write has a body, so a proxy that compresses weakens its ETag too.
	_, written, err := library.ChangeGroup(t.Context(), police, gmsclient.GroupChange{Name: new("Evening")})
	must(t, err)
	_, err = library.Put(t.Context(), address+entryOf(userB), gmsclient.Document{Body: entries(userB)}, gmsclient.IfMatch(written.ETag))
	must(t, err)

	edit := command(t.Context(), s.dir, binary, "group", "edit", police, "--url", s.url, "--token", c.token())
	editor := writeFile(t, s.dir, "editor", `sed s/Evening/Night/ "$1" >next && mv next "$1"`)
	edit.Env = append(edit.Env, "TMPDIR="+s.dir, "VISUAL=sh "+editor)
	finish(edit).exitsSaying(t, 0, "Changed")
	c.get(address).contains(t, "Night").hasMembers(t, userA, userB)
}

// consoleEdits posts a form as an older browser does, whose Origin is held against the Host that nginx passes.
func consoleEdits(t *testing.T, s *server) {
	id := "sip:disbanded@" + domain
	address, page := s.create(t, group{id: id}), "/console/groups/"+id
	browser := s.anonymous().withSession(s.as(owner).token()).with("Origin", s.url)
	html := browser.get(page+"/settings").is(t, 200).body
	etag := hiddenValue(t, html, "etag")
	form := url.Values{"csrf": {hiddenValue(t, html, "csrf")}, "etag": {etag}, "confirm": {etag}}
	browser.postForm(t, page+"/delete", form).is(t, 303)
	s.as(owner).get(address).is(t, 404)
}

func hiddenValue(t *testing.T, html, name string) string {
	t.Helper()
	_, rest, found := strings.Cut(html, `name="`+name+`" value="`)
	if !found {
		t.Fatalf("the page has no field %s", name)
	}
	value, _, _ := strings.Cut(rest, `"`)
	return value
}

func addressesArriveUnchanged(t *testing.T, s *server) {
	address, c := s.create(t, group{id: "sip:odd@" + domain}), s.as(owner)
	for _, value := range []string{"a//b", "a/../b", "a/./b", "a;b+c", "a?b#c d", "%41", strings.Repeat("long", 2000)} {
		element := `<x:e k="` + value + `"/>`
		escaped := url.PathEscape(`x:e[@k="` + value + `"]`)
		c.put(address+inService+"/"+escaped+bindX, element).is(t, 201)
		c.get(address+inService+"/"+strings.ReplaceAll(escaped, "%2F", "/")+bindX).equals(t, element)
	}
	c.get("/xcap-root/org.openmobilealliance.xcap-directory/users/"+owner+"/directory.xml").is(t, 200).contains(t, s.url+"/xcap-root/")
}

func bodiesHaveTheirLimits(t *testing.T, s *server) {
	const nginxDefault, documentLimit = 1 << 20, 16 << 20
	s.as(owner).put(listsOf(owner), resourceLists("")+strings.Repeat(" ", nginxDefault)).is(t, 201)

	// nginx answers a length that it will take with 100 Continue, so no body need be sent.
	statusLine := func(method, address string, length int) string {
		conn, err := net.DialTimeout("tcp", strings.TrimPrefix(s.url, "http://"), patience)
		must(t, err)
		closeAtEnd(t, conn)
		must(t, conn.SetDeadline(time.Now().Add(patience)))
		_, err = fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: gms\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n", method, address, length)
		must(t, err)
		line, err := bufio.NewReader(conn).ReadString('\n')
		must(t, err)
		return line
	}
	for _, c := range []struct {
		method, address string
		length          int
		want            string
	}{
		{http.MethodPut, listsOf(owner), documentLimit, "HTTP/1.1 100"},
		{http.MethodPut, listsOf(owner), documentLimit + 1, "HTTP/1.1 413"},
		{http.MethodPost, "/console/import", 3 * documentLimit, "HTTP/1.1 100"},
		{http.MethodPost, "/api/v1/import", 1 << 30, "HTTP/1.1 100"},
		{http.MethodPost, "/api/v1/import", 1<<30 + 1, "HTTP/1.1 413"},
	} {
		if got := statusLine(c.method, c.address, c.length); !strings.HasPrefix(got, c.want) {
			t.Errorf("%d bytes to %s: got %q, want %s", c.length, c.address, got, c.want)
		}
	}
}

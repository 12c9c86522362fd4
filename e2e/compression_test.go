package e2e

import (
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

// A client that names its encodings itself gets the bytes as they were sent.
func (c client) acceptingGzip() client  { return c.with("Accept-Encoding", "gzip") }
func (c client) acceptingPlain() client { return c.with("Accept-Encoding", "identity") }

// gunzipped requires a compressed answer, and returns it with its body unpacked.
func (a answer) gunzipped(t *testing.T) answer {
	t.Helper()
	a.is(t, 200).hasHeader(t, "Content-Encoding", "gzip").hasHeader(t, "Vary", "Accept-Encoding")
	reader, err := gzip.NewReader(strings.NewReader(a.body))
	must(t, err)
	body, err := io.ReadAll(reader)
	must(t, err)
	a.body = string(body)
	return a
}

func (a answer) isPlain(t *testing.T) answer {
	t.Helper()
	if coding := a.is(t, 200).header.Get("Content-Encoding"); coding != "" {
		t.Errorf("%s has the Content-Encoding %s", a.request, coding)
	}
	return a
}

// largeGroup is worth compressing, and so is each member's reduced view of it.
func largeGroup(id string) group {
	g := group{id: id, name: strings.Repeat("Long name ", 70)}
	for i := range 100 {
		g.list += entries(numbered(i))
	}
	return g
}

func TestCompression(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	address, c := s.create(t, largeGroup(fire)), s.as(owner)

	t.Run("each version is compressed once", func(t *testing.T) {
		for range 3 {
			c.acceptingGzip().get(address).gunzipped(t).equals(t, largeGroup(fire).String())
			c.acceptingGzip().get(byID(fire)).gunzipped(t).equals(t, largeGroup(fire).String())
		}
		s.anonymous().get("/metrics").contains(t, "\ngms_compressions_total 1\n")
		c.put(address+entryOf(userA), entries(userA)).is(t, 201)
		c.acceptingGzip().get(address).gunzipped(t).contains(t, userA)
		s.anonymous().get("/metrics").contains(t, "\ngms_compressions_total 2\n")
	})
	t.Run("the bytes and the ETag are those of the plain answer", func(t *testing.T) {
		for _, target := range []string{address, address + inList, "/api/v1/groups/" + fire} {
			plain := c.acceptingPlain().get(target).isPlain(t).hasHeader(t, "Vary", "Accept-Encoding")
			c.acceptingGzip().get(target).gunzipped(t).equals(t, plain.body).hasETag(t, plain.etag())
			c.with("Accept-Encoding", "gzip;q=0").get(target).isPlain(t).equals(t, plain.body)
		}
		c.acceptingGzip().get(permissionsOf(fire, userA)).gunzipped(t).equals(t, c.acceptingPlain().get(permissionsOf(fire, userA)).body)
		c.acceptingGzip().head(address).hasHeader(t, "Content-Encoding", "gzip")
		etag := c.acceptingGzip().get(address).etag()
		c.acceptingGzip().with("If-None-Match", etag).get(address).is(t, 304).hasHeader(t, "Vary", "Accept-Encoding")
		c.with("If-Match", etag).put(address+entryOf(userB), entries(userB)).is(t, 201)
	})
	t.Run("a member never gets the bytes that were kept for another", func(t *testing.T) {
		for _, target := range []string{byID(fire), "/api/v1/groups/" + fire} {
			c.acceptingGzip().get(target).gunzipped(t)
			s.as(numbered(1)).get(target).contains(t, numbered(1)).lacks(t, numbered(2))
			s.as(numbered(2)).get(target).contains(t, numbered(2)).lacks(t, numbered(1))
			s.as(stranger).get(target).is(t, 403)
		}
		s.as(numbered(1)).acceptingGzip().get(byID(fire)).gunzipped(t).hasMembers(t, numbered(1))
	})
	t.Run("a secret is never compressed", func(t *testing.T) {
		admin := s.asAdmin().acceptingGzip()
		etag := admin.configure(defaultInitial, s.keyedInitial(t, "SECRET")).is(t, 200).etag()
		revision, _, _ := strings.Cut(strings.Trim(etag, `"`), ".")
		history := "/api/v1/history/" + revision + "?document=" + relative(defaultInitial)
		for _, target := range []string{defaultInitial, initialOf(device), defaultInitial + "/~~/mcptt-UE-initial-configuration", history} {
			admin.get(target).isPlain(t).contains(t, "SECRET")
		}
		admin.get("/api/v1/export").isPlain(t)
		s.anonymous().acceptingGzip().get(initialOf(device)).gunzipped(t).lacks(t, "SECRET")
	})
	t.Run("a console page, which holds its form's token, is not either", func(t *testing.T) {
		s.anonymous().withSession(c.token()).acceptingGzip().get("/console/groups/"+fire+"/settings").isPlain(t).contains(t, `name="csrf"`)
	})
}

package bench

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

var fleetSize = flag.Int("radios", 50_000, "the radios of a fleet")

// cacheForARadio is the sizing guide's --cache-bytes for each radio.
const cacheForARadio = 32 << 10

// radio is one user with its device.
type radio struct {
	number int
	token  string
	// paths are what it fetches: the four configuration documents, and then its groups.
	paths []string
	// sizes are those of the right answers; nil until they are known.
	sizes []int
}

func (r *radio) id() string { return memberID(strconv.Itoa(r.number)) }

func devicePath(auid string, number int) string {
	device := fmt.Sprintf("urn:uuid:00000000-0000-4000-8000-%012d", number)
	return "/xcap-root/" + auid + "/users/" + device + "/" + device
}

// newFleet returns the people of startWithUsers. Radios start in no order, so neighbours in the list share no group.
func newFleet(b *testing.B, gms *server) []*radio {
	const scatter = 7919 // a prime
	fleet := make([]*radio, *fleetSize)
	for i := range fleet {
		r := &radio{number: i * scatter % len(fleet)}
		r.token = gms.tokenOf(b, r.id(), 0)
		r.paths = []string{
			devicePath("org.3gpp.mcptt.ue-init-config", r.number), devicePath("org.3gpp.mcptt.ue-config", r.number),
			profilePath(r.id()), "/xcap-root/org.3gpp.mcptt.service-config/global/service-config.xml",
		}
		for set := range groupsOfAUser {
			r.paths = append(r.paths, "/xcap-root/org.openmobilealliance.groups/global/byGroupID/"+crewID(set, r.number))
		}
		fleet[i] = r
	}
	return fleet
}

// fleetReplica has empty caches that can hold the whole fleet's documents.
func (s *server) fleetReplica(b *testing.B, flags ...string) *server {
	return startProgram(b, *program, s.dir, s.database, append(flags, "--cache-bytes", strconv.Itoa(cacheForARadio**fleetSize))...)
}

// BenchmarkFleet has every radio fetch what it needs to start, from gms and from Kamailio.
func BenchmarkFleet(b *testing.B) {
	first := startWithUsers(b, *fleetSize)
	fleet := newFleet(b, first)
	kamailio, kamailiosFleet := copyToKamailio(b, first, fleet)
	first.stop(b)

	gms := first.fleetReplica(b)
	var cold, warm float64
	gms.profiled(b, "fleet, cold", func() { cold = gms.serve(b, fleet, "", nil) })
	beside := kamailio.serve(b, kamailiosFleet, "", nil)
	gms.profiled(b, "fleet, warm", func() { warm = gms.serve(b, fleet, "", nil) })
	fmt.Printf("\n| %d radios | gms: radios a second | Kamailio | Ratio | Target | |\n|---|---|---|---|---|---|\n", len(fleet))
	fmt.Printf("| from a cold start | %.0f | %.0f | %.2f | 2 | %s |\n", cold, beside, cold/beside, verdict(b, cold >= 2*beside))
	fmt.Printf("| once warm | %.0f | %.0f | %.2f | 5 | %s |\n", warm, beside, warm/beside, verdict(b, warm >= 5*beside))

	peak := gms.peakMegabytes(b)
	var plain, compressed atomic.Int64
	for _, r := range fleet {
		for _, size := range r.sizes {
			plain.Add(int64(size))
		}
		r.sizes = nil
	}
	withGzip := gms.serve(b, fleet, "Accept-Encoding: gzip\r\n", func(_ *radio, bodies [][]byte) error {
		compressed.Add(int64(len(bytes.Join(bodies, nil))))
		return nil
	})
	fmt.Printf("\ngms peaked at %.0f MB. A radio fetches %d bytes, or %d with gzip; compressing each version for the first time, gms serves %.0f radios a second.\n\n",
		peak, plain.Load()/int64(len(fleet)), compressed.Load()/int64(len(fleet)), withGzip)
}

// copyToKamailio stores each different answer of gms as one of Kamailio's documents, and returns the fleet with their addresses.
func copyToKamailio(b *testing.B, gms *server, fleet []*radio) (*server, []*radio) {
	kamailio := startKamailio(b, gms.database)
	var mu sync.Mutex
	var copies []*radio
	var paths []string
	var bodies [][]byte
	stored := map[string]bool{}
	gms.serve(b, fleet, "", func(r *radio, answers [][]byte) error {
		mu.Lock()
		defer mu.Unlock()
		copied := &radio{number: r.number, token: r.token}
		for _, body := range answers {
			path := fmt.Sprintf("%s%.12x", kamailio.tree, sha256.Sum256(body))
			if !stored[path] {
				stored[path], paths, bodies = true, append(paths, path), append(bodies, bytes.Clone(body))
			}
			copied.paths, copied.sizes = append(copied.paths, path), append(copied.sizes, len(body))
		}
		r.sizes, copies = copied.sizes, append(copies, copied)
		if profile := answers[2]; !bytes.Contains(profile, []byte(r.id())) || !bytes.Contains(profile, []byte(crewID(groupsOfAUser-1, r.number))) {
			return fmt.Errorf("%s got the profile %s", r.id(), profile)
		}
		return nil
	})

	// Kamailio writes one row itself, as a pattern for the rest.
	kamailio.do(b, http.MethodPut, kamailio.tree+"pattern", kamailio.mediaType, string(bodies[0]))
	runSQL(b, gms.database, `INSERT INTO xcap (username, domain, doc, doc_type, etag, source, doc_uri, port)
		SELECT username, domain, body, doc_type, etag, source, path, port FROM xcap, unnest($1::text[], $2::bytea[]) AS copies(path, body)`, paths, bodies)
	runSQL(b, gms.database, "VACUUM ANALYZE")
	return kamailio, copies
}

// serve starts every radio once, over a few connections as a proxy would, and returns the radios a second.
// then, unless nil, is given each radio's answers, and must not keep them.
func (s *server) serve(b *testing.B, fleet []*radio, headers string, then func(*radio, [][]byte) error) float64 {
	var next atomic.Int64
	var all sync.WaitGroup
	start := time.Now()
	for range connections {
		all.Go(func() {
			conn, err := net.Dial("tcp", s.address)
			if err != nil {
				b.Error(err)
				return
			}
			c := leanClient{conn: conn, answers: bufio.NewReaderSize(conn, 32<<10), headers: "Host: " + s.address + "\r\n" + headers}
			for i := int(next.Add(1)); i <= len(fleet) && err == nil; i = int(next.Add(1)) {
				if err = c.fetchAll(fleet[i-1]); err == nil && then != nil {
					err = then(fleet[i-1], c.bodies)
				}
			}
			if err := errors.Join(err, conn.Close()); err != nil {
				b.Errorf("%s: %v", s.name, err)
			}
		})
	}
	all.Wait()
	if b.Failed() {
		b.FailNow()
	}
	return float64(len(fleet)) / time.Since(start).Seconds()
}

// leanClient sends GETs over one connection. net/http's client would take as much of the two cores as the server does.
type leanClient struct {
	conn    net.Conn
	answers *bufio.Reader
	headers string
	request []byte
	// bodies are the last radio's answers.
	bodies [][]byte
}

func (c *leanClient) fetchAll(r *radio) (err error) {
	if c.bodies == nil {
		c.bodies = make([][]byte, len(r.paths))
	}
	if err := c.conn.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		return err
	}
	for i, path := range r.paths {
		c.request = fmt.Appendf(c.request[:0], "GET %s HTTP/1.1\r\n%sAuthorization: Bearer %s\r\n\r\n", path, c.headers, r.token)
		if _, err := c.conn.Write(c.request); err != nil {
			return err
		}
		if c.bodies[i], err = c.readBody(c.bodies[i]); err != nil {
			return fmt.Errorf("GET %s: %w", path, err)
		}
		if r.sizes != nil && len(c.bodies[i]) != r.sizes[i] {
			return fmt.Errorf("GET %s gave %d bytes, want %d", path, len(c.bodies[i]), r.sizes[i])
		}
	}
	return nil
}

func (c *leanClient) readBody(buffer []byte) ([]byte, error) {
	line, err := c.answers.ReadSlice('\n')
	if !bytes.HasPrefix(line, []byte("HTTP/1.1 200")) {
		return nil, errors.Join(fmt.Errorf("the status is %q", line), err)
	}
	size := 0
	for err == nil && len(line) > len("\r\n") {
		line, err = c.answers.ReadSlice('\n')
		if value, found := bytes.CutPrefix(line, []byte("Content-Length:")); found {
			size, err = strconv.Atoi(string(bytes.TrimSpace(value)))
		}
	}
	if err != nil {
		return nil, err
	}
	buffer = append(buffer[:0], make([]byte, size)...)
	_, err = io.ReadFull(c.answers, buffer)
	return buffer, err
}

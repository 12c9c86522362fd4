package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// contender is a server with its part in a row.
type contender struct {
	*server
	load
	// want is what a read must return, and target the least that the first contender's rate may be of this one's.
	want   string
	target float64
	label  string
}

// BenchmarkCompare prints the table of docs/internals/performance.md.
func BenchmarkCompare(b *testing.B) {
	database := durableDatabase(b)
	gms, kamailio := startGMS(b, database), startKamailio(b, database)
	gms.witness, kamailio.witness = startGMS(b, database), kamailio
	small := groupText("small", 0, 100)
	bare := startBare(b, small)
	for _, s := range []*server{gms, kamailio} {
		s.do(b, "PUT", s.tree+"small", s.mediaType, small)
		s.do(b, "PUT", s.tree+"turnover0", s.mediaType, groupText("turnover0", 0, 1000))
		for g := range 64 {
			name := fmt.Sprint("large", g)
			s.do(b, "PUT", s.tree+name, s.mediaType, groupText(name, 0, 1000))
		}
	}
	beside := func(target float64, want string, of func(s *server) load) []contender {
		return []contender{{gms, of(gms), want, 0, ""}, {kamailio, of(kamailio), want, target, "Kamailio"}}
	}
	reading := func(path string) func(*server) load {
		return func(s *server) load { return load{method: "GET", path: s.tree + path} }
	}
	editing := func(groups int) func(*server) load {
		return func(s *server) load {
			return load{
				method: "PUT", path: s.tree + "large{group}" + entryPath("{member}"), mediaType: elementType, body: entry("{member}", "{n}"), groups: groups, members: 1000,
			}
		}
	}
	// Each of these puts a new member in the place of another, so the membership index loses a row and gains one.
	exchanging := func(s *server) load {
		path := s.tree + "turnover{group}/~~/group/list-service/list/entry%5B{position}%5D"
		return load{method: "PUT", path: path, mediaType: elementType, body: entry("{n}", "{n}"), groups: 1, members: 1000}
	}
	replacing := func(name, newEntry string) func(*server) load {
		body := strings.Replace(groupText(name+"{group}", 0, 100), entry("50", "responder"), newEntry, 1)
		return func(s *server) load {
			return load{method: "PUT", path: s.tree + name + "{group}", mediaType: s.mediaType, body: body, groups: 64, members: 1}
		}
	}

	fmt.Print(ratesHeading)
	row(b, "document GET, 100 members", append(beside(5, small, reading("small")), contender{bare, reading("")(bare), small, 0.75, "bare Go"}))
	row(b, "element GET, 1,000 members", beside(50, `uri="`+memberID("500"), reading("large0"+entryPath("500"))))
	row(b, "element PUT, one such group", beside(15, "", editing(1)))
	row(b, "element PUT that exchanges a member", beside(15, "", exchanging))
	row(b, "element PUT, 64 such groups", beside(4, "", editing(64)))
	row(b, "document PUT, 100 members, 64 groups", beside(2.5, "", replacing("whole", entry("50", "{n}"))))
	row(b, "document PUT that exchanges a member", beside(2.5, "", replacing("exchanged", entry("{n}", "responder"))))
	memory := fmt.Sprintf("\nMemory after the rows beside Kamailio: gms %.0f MB, Kamailio %.0f MB, bare Go %.0f MB.\n\n",
		megabytes(gms.process.Pid), megabytes(kamailio.process.Pid), megabytes(bare.process.Pid))
	bySize(b, gms)
	overload(b, contender{server: gms, load: reading("small")(gms), want: small}, contender{server: gms, load: editing(64)(gms)})
	fmt.Print(memory)
}

// bySize compares gms with itself, as a member who may not see the list.
func bySize(b *testing.B, gms *server) {
	id, member := memberID("50"), gms.as(gms.tokenOf(b, memberID("50"), 0))
	for _, n := range []int{100, 10_000} {
		name := fmt.Sprint("closed", n)
		gms.do(b, "PUT", gms.tree+name, groupType, strings.Replace(groupText(name, 0, n), "getting-member-list>true", "getting-member-list>false", 1))
	}
	for _, c := range []struct {
		name       string
		by         *server
		path, want string
	}{
		{"a member's own view", member, gms.tree + "closed{size}", "<list>" + entry("50", "responder") + "</list>"},
		{"element GET", gms, gms.tree + "closed{size}" + entryPath("50"), entry("50", "responder")},
		{"a decision", member, "/api/v1/groups/sip:closed{size}@mcx.example.org/permissions/" + id, `"allow-MCPTT-emergency-call": {"allowed": true`},
	} {
		at := func(size string) load { return load{method: "GET", path: strings.Replace(c.path, "{size}", size, 1)} }
		row(b, c.name+", 10,000 members", []contender{{c.by, at("10000"), c.want, 0, ""}, {c.by, at("100"), c.want, 2.0 / 3, "100 members"}})
	}
}

// row alternates the contenders, and holds the first against each other one.
func row(b *testing.B, name string, contenders []contender) {
	if !strings.Contains(name, *rowsRun) {
		return
	}
	all, lost, written := make([]series, len(contenders)), make([]int, len(contenders)), make([]int, len(contenders))
	for round := range *rounds {
		for i, c := range contenders {
			var profiler sync.WaitGroup
			if c.debug != "" && round == 0 && i == 0 {
				profiler.Go(func() { c.saveProfile(b, name) })
			}
			r, missing := c.measure(b, connections)
			profiler.Wait()
			all[i], lost[i], written[i] = append(all[i], r), lost[i]+missing, written[i]+r.Answers
		}
	}
	for i, c := range contenders[1:] {
		ratio, note := all[0].rate()/all[i+1].rate(), ""
		if lost[i+1] > 0 {
			note = fmt.Sprintf("; lost %d of %d writes", lost[i+1], written[i+1])
		}
		fmt.Printf("| %s | %v | %s | %v%s | %.2f | %.2g | %s |\n", name, all[0], c.label, all[i+1], note, ratio, c.target, verdict(b, ratio >= c.target))
	}
}

// measure runs once, and checks the answers. Only Kamailio may lose a write.
func (c contender) measure(b *testing.B, connections int) (r result, lost int) {
	if c.method == "GET" {
		got := c.do(b, "GET", strings.ReplaceAll(c.path, "{n}", strconv.Itoa(firstNumber())), "", "")
		r = c.run(b, c.load, connections, firstNumber())
		if !strings.Contains(got, strings.TrimSpace(c.want)) || c.gzip != (r.Bytes < r.Answers*len(got)) {
			b.Errorf("%s: GET %s gave %.200s, or answers of another length under load", c.name, c.path, got)
		}
	} else if c.key == nil {
		r = c.run(b, c.load, connections, firstNumber())
		lost = c.lost(b, r)
	} else {
		before := c.witness.revision(b)
		r = c.run(b, c.load, connections, firstNumber())
		if logged, lost := c.witness.revision(b)-before, c.lost(b, r); logged < r.Answers || lost > 0 {
			b.Errorf("gms acknowledged %d writes, logged %d and lost %d", r.Answers, logged, lost)
		}
	}
	if r.Refused+r.Broken > 0 || r.Answers == 0 {
		b.Errorf("%s: %s %s: %+v", c.name, c.method, c.path, r)
	}
	return r, lost
}

// lost counts the members whose last write is missing, beyond the writes that had no answer.
func (c contender) lost(b *testing.B, r result) int {
	if c.members == 1 {
		return 0 // whole documents replace each other
	}
	documents, missing := make([]string, c.groups), 0
	stem, _, _ := strings.Cut(c.path, "{group}")
	for g := range documents {
		documents[g] = c.witness.do(b, "GET", fmt.Sprint(stem, g), "", "")
	}
	for n := max(r.first, r.Next-c.groups*c.members); n < r.Next; n++ {
		if !strings.Contains(documents[n%c.groups], ">"+strconv.Itoa(n)+"</") {
			missing++
		}
	}
	return max(0, missing-(r.Next-r.first-r.Answers))
}

func (s *server) saveProfile(b *testing.B, name string) {
	debug := server{address: s.debug}
	status, body, err := debug.try(b.Context(), "GET", fmt.Sprint("/debug/pprof/profile?seconds=", *seconds), "", "")
	if err == nil {
		err = os.WriteFile(filepath.Join(*profile, strings.NewReplacer(" ", "-", ",", "", "'", "").Replace(name)+".pprof"), []byte(body), 0o600)
	}
	if err != nil || status != 200 {
		b.Errorf("profiling: %d, %v", status, err)
	}
}

// overload holds ten times the connections against the usual, and reads during a flood of writes against reads alone.
func overload(b *testing.B, reads, writes contender) {
	if !strings.Contains("overload", *rowsRun) {
		return
	}
	var usual, many, usualWrites, manyWrites, flooded series
	add := func(to *series, c contender, connections int) {
		r, _ := c.measure(b, connections) // which fails if gms loses any
		*to = append(*to, r)
	}
	for range *rounds {
		add(&usual, reads, connections)
		add(&many, reads, 10*connections)
		add(&usualWrites, writes, connections)
		add(&manyWrites, writes, 10*connections)
		var flood sync.WaitGroup
		flood.Go(func() { writes.run(b, writes.load, 10*connections, firstNumber()) })
		add(&flooded, reads, connections)
		flood.Wait()
	}
	line := func(name string, got series, label string, beside series, target float64) {
		ratio := got.rate() / beside.rate()
		fmt.Printf("| %s | %v | %s | %v | %.2f | %.2g | %s |\n", name, got, label, beside, ratio, target, verdict(b, ratio >= target))
	}
	line("document GET, 320 connections", many, "32 connections", usual, 0.8)
	line("element PUT, 320 connections", manyWrites, "32 connections", usualWrites, 0.8)
	line("document GET during that flood of PUTs", flooded, "no writes", usual, 0.25)
}

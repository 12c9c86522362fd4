package bench

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/testenv"
)

const (
	groupType   = "application/vnd.oma.poc.groups+xml"
	elementType = "application/xcap-el+xml"
	connections = 32
)

func memberID(i string) string { return "sip:member-" + i + "@mcx.example.org" }

func entry(i, label string) string {
	return `<entry uri="` + memberID(i) + `"><mcpttgi:user-priority>3</mcpttgi:user-priority><mcpttgi:participant-type>` + label + `</mcpttgi:participant-type></entry>`
}

// groupText is the conformance group A under another ID, with other members.
func groupText(name string, first, members int) string {
	text := demo.Groups()[slices.IndexFunc(demo.Groups(), func(text string) bool { return strings.Contains(text, demo.GroupA) })]
	head, rest, _ := strings.Cut(strings.Replace(text, demo.GroupA, "sip:"+name+"@mcx.example.org", 1), "<list>")
	_, tail, _ := strings.Cut(rest, "</list>")
	var list strings.Builder
	for i := range members {
		list.WriteString("\n      " + entry(strconv.Itoa(first+i), "responder"))
	}
	return head + "<list>" + list.String() + "\n    </list>" + tail
}

func entryPath(i string) string {
	return "/~~/group/list-service/list/entry%5B@uri=%22" + memberID(i) + "%22%5D"
}

// load is the requests of a run; see load.lua.
type load struct {
	method, path, mediaType, body string
	groups, members               int
	gzip                          bool
}

type result struct {
	Answers, Refused, Broken, Bytes, Next int
	Seconds, P99                          float64
	first                                 int
}

func (r result) rate() float64 { return float64(r.Answers-r.Refused) / r.Seconds }

func (s *server) run(b *testing.B, l load, connections, first int) result {
	body := filepath.Join(b.TempDir(), "body")
	must(b, os.WriteFile(body, []byte(l.body), 0o600))
	args := []string{
		"-t1", "--timeout", "20s", "-c", strconv.Itoa(connections), "-d", strconv.Itoa(*seconds), "-s", "load.lua", "http://" + s.address,
		"--", l.method, l.mediaType, s.token, l.path, body, strconv.Itoa(l.groups), strconv.Itoa(l.members), strconv.Itoa(first),
	}
	if l.gzip {
		args = append(args, "gzip")
	}
	out, err := command(b, testenv.Tool(b, "wrk"), args...).CombinedOutput()
	r := result{first: first}
	if _, line, _ := strings.Cut(string(out), "RESULT "); err != nil || json.Unmarshal([]byte(line), &r) != nil {
		b.Errorf("wrk: %v\n%s", err, out)
	}
	return r
}

// series is the runs of one server on one row.
type series []result

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func (s series) values(of func(result) float64) (values []float64) {
	for _, r := range s {
		values = append(values, of(r))
	}
	return values
}

func (s series) rate() float64 { return median(s.values(result.rate)) }

func (s series) String() string {
	rates := s.values(result.rate)
	return fmt.Sprintf("%.0f (%.0f–%.0f), %.1f ms", s.rate(), slices.Min(rates), slices.Max(rates), median(s.values(func(r result) float64 { return r.P99 })))
}

func verdict(b *testing.B, met bool) string {
	if b.Failed() {
		return "**a check failed**"
	} else if met {
		return "met"
	}
	return "**missed**"
}

// firstNumber is above every number that an earlier run has used. It has twelve digits, as the end of a UUID does.
func firstNumber() int { return int(1e11 + time.Now().UnixMicro()%8e11) }

const (
	ratesHeading = "\n| Work | gms: a second (spread), p99 | Beside | Its figures | Ratio | Target | |\n|---|---|---|---|---|---|---|\n"
	timesHeading = "\n| Work | Figures | Beside | Its figures | Ratio | Target | |\n|---|---|---|---|---|---|---|\n"
	// samples is how many requests timeBoth sends to each server.
	samples = 400
)

// timeBoth sends one request at a time to two servers in turn, and holds the first's median against the second's.
func timeBoth(b *testing.B, name, beside string, most float64, pair [2]*server, request func(s *server, i int) func()) {
	if !strings.Contains(name, *rowsRun) {
		return
	}
	var took [2][]float64
	pair[0].profiled(b, name, func() {
		for i := range samples {
			for side, s := range pair {
				send, start := request(s, i), time.Now()
				send()
				took[side] = append(took[side], time.Since(start).Seconds()*1000)
			}
		}
	})
	ratio := median(took[0]) / median(took[1])
	fmt.Printf("| %s | %.2f ms | %s | %.2f ms | %.2f | at most %g | %s |\n", name, median(took[0]), beside, median(took[1]), ratio, most, verdict(b, ratio <= most))
}

package e2e

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv/promised"
)

// These are the promises that only a running server can list.
func TestPromisedAddressesNamesAndMetrics(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t, "--demo")
	var lines promised.Lines
	for _, address := range []string{"/healthz", "/readyz", "/metrics"} {
		lines.Add("%s GET answers %d without credentials", address, s.anonymous().get(address).status)
	}
	s.describeUsages(t, &lines)
	s.describeNames(t, &lines)
	s.describeMetrics(t, &lines)
	lines.Match(t, "server")
}

func (s *server) describeUsages(t *testing.T, lines *promised.Lines) {
	var capabilities struct {
		AUIDs []string `xml:"auids>auid"`
	}
	decodeXML(t, s.asAdmin().get(capsAddress).is(t, 200), &capabilities)
	for _, auid := range capabilities.AUIDs {
		for _, address := range []string{"/global/index", "/global/index/~~/*"} {
			address = "/xcap-root/" + auid + address
			allowed := s.asAdmin().do("PATCH", address, "", nil).is(t, 405).hasHeader(t, "Allow", "GET").header.Get("Allow")
			for method := range strings.SplitSeq(allowed, ", ") {
				lines.Add("%s %s", strings.Replace(address, "global/index", "{document}", 1), method)
			}
		}
	}
}

// describeNames adds the keys of JSON objects that openapi.yaml leaves open.
func (s *server) describeNames(t *testing.T, lines *promised.Lines) {
	var catalogue map[string][]struct{ Name, Kind string }
	must(t, json.Unmarshal([]byte(s.asAdmin().get("/api/v1/settings").is(t, 200).body), &catalogue))
	for holder, settings := range catalogue {
		for _, setting := range settings {
			lines.Add("setting of a %s %s: %s", holder, setting.Name, setting.Kind)
		}
	}
	for action := range s.asAdmin().permissions(t, demoA, userA).Actions {
		lines.Add("action %s", action)
	}
}

var (
	metricType  = regexp.MustCompile(`(?m)^# TYPE (gms_\w+) (\w+)$`)
	metricLine  = regexp.MustCompile(`(?m)^(gms_\w+)\{(.*)\}`)
	metricLabel = regexp.MustCompile(`(\w+)="`)
)

// describeMetrics comes after an answer and a refusal, since a counter with labels shows only once it has counted.
func (s *server) describeMetrics(t *testing.T, lines *promised.Lines) {
	var text string
	eventually(t, "a refusal is counted", func() bool {
		text = s.anonymous().get("/metrics").is(t, 200).body
		return strings.Contains(text, "gms_refusals_total")
	})
	for _, metric := range metricType.FindAllStringSubmatch(text, -1) {
		lines.Add("metric %s is a %s", metric[1], metric[2])
	}
	for _, sample := range metricLine.FindAllStringSubmatch(text, -1) {
		for _, label := range metricLabel.FindAllStringSubmatch(sample[2], -1) {
			lines.Add("metric %s has the label %s", sample[1], label[1])
		}
	}
}

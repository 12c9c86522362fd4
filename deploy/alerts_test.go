package deploy

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestEachAlertFiresForTheReplicaInTroubleAlone(t *testing.T) {
	const rules, cases = "prometheus/alerts.yaml", "testdata/alerts_test.yaml"
	promtool := testenv.Tool(t, "promtool")
	run(t, ".", nil, promtool, "check", "rules", rules)
	run(t, ".", nil, promtool, "test", "rules", cases)
	for _, alert := range regexp.MustCompile(`- alert: (\w+)`).FindAllStringSubmatch(read(t, rules), -1) {
		if !strings.Contains(read(t, cases), "alertname: "+alert[1]+"\n") {
			t.Errorf("%s has no case in %s", alert[1], cases)
		}
	}
}

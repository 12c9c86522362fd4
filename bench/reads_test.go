package bench

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

// BenchmarkReads holds two kinds of read against their plain forms: one that is compressed, and one by a device that gms has never seen.
func BenchmarkReads(b *testing.B) {
	gms := startWithUsers(b, 100)
	text := groupText("large", 0, 1000)
	gms.do(b, http.MethodPut, gms.tree+"large", groupType, text)
	fmt.Print(ratesHeading)
	for _, way := range []struct{ name, path, want string }{
		{"XCAP", gms.tree + "large", text},
		{"JSON", "/api/v1/groups/sip:large@mcx.example.org", memberID("999")},
	} {
		plain, compressed := load{method: http.MethodGet, path: way.path}, load{method: http.MethodGet, path: way.path, gzip: true}
		row(b, "1,000 members with gzip, over "+way.name, []contender{{gms, compressed, way.want, 0, ""}, {gms, plain, way.want, 0.9, "plain"}})
	}

	// wrk writes each request anew on both sides, so that its own work is the same.
	device := gms.as(gms.tokenOf(b, memberID("1"), 0))
	const auid, want = "org.3gpp.mcptt.ue-init-config", "mcptt-UE-initial-configuration"
	at := func(path string) load { return load{method: http.MethodGet, path: path, groups: 1, members: 1} }
	newDevice := strings.ReplaceAll(devicePath(auid, 0), "000000000000", "{n}")
	row(b, "the default configuration, for new devices", []contender{
		{device, at(newDevice), want, 0, ""}, {device, at("/xcap-root/" + auid + "/global/default.xml"), want, 0.8, "at its own address"},
	})
}

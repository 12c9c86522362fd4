package notify

import (
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// BenchmarkRekey removes one member of a group whose 10,000 others each subscribe to its key over UDP.
func BenchmarkRekey(b *testing.B) {
	n, key := startNotifier(b)
	owner := xcap.Caller{Identity: auth.Identity{IDs: []string{demo.Owner}, Scopes: auth.AllScopes}}
	putGroup := func(members int) {
		var entries strings.Builder
		for i := range members {
			entries.WriteString(`<entry uri="` + member(i) + `"/>`)
		}
		text := `<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="` + demo.GroupA + `"><list>` + entries.String() + "</list></list-service></group>"
		_, err := n.Documents.Write(b.Context(), owner, xcap.Ref{AUID: groupdoc.AUID, XUI: demo.Owner, Name: "a"},
			func(*xcap.Version) (*xmldoc.Document, error) { return xmldoc.Parse(text, xmldoc.Limits{}) })
		check(b, err)
	}
	members := subscribers + 100
	putGroup(members)
	r := newRadios(b, "<mgktp:GKTP ")
	r.subscribe(b, n.Endpoint.Addr(), key, noPatching, keys.AUID+"/global/byGroupID/"+demo.GroupA+"/~~/group/list-service/mgktp:GKTPs")

	var firsts, lasts []time.Duration
	for b.Loop() {
		time.Sleep(time.Second) // for the last round's progress to be saved
		members--
		start := time.Now()
		putGroup(members)
		times := r.await(b, start)
		firsts, lasts = append(firsts, times[0]), append(lasts, times[2])
	}
	slices.Sort(firsts)
	slices.Sort(lasts)
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(firsts[len(firsts)/2].Seconds(), "first-s")
	b.ReportMetric(lasts[len(lasts)/2].Seconds(), "last-s")
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB") // all that the runtime ever took from the system, the radios' part too
	b.ReportMetric(0, "ns/op")
}

package bench

import (
	"fmt"
	"os"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

const (
	groupSize = 20
	tokens    = 10_000
	// Each user is in four groups, however many there are.
	stride = groupSize / 4
)

func groupName(g int) string { return fmt.Sprint("g", g) }
func groupID(g int) string   { return "sip:" + groupName(g) + "@mcx.example.org" }

// BenchmarkScale grows one database from 10,000 groups to 100,000, and starts gms afresh on each.
func BenchmarkScale(b *testing.B) {
	database := durableDatabase(b)
	gms := startGMS(b, database)
	var costs [2][]float64
	for i, span := range [][2]int{{0, 10_000}, {10_000, 100_000}} {
		fill(b, gms, span[0], span[1])
		must(b, gms.process.Signal(syscall.SIGTERM))
		gms = startGMS(b, database)
		costs[i] = costsAt(b, gms, span[1])
	}
	fmt.Print("\n| Median, one request at a time | 10,000 groups | 100,000 groups | Ratio (target: 2) | |\n|---|---|---|---|---|\n")
	for i, name := range []string{"start-up (one run)", "a cold read", "a cold write", "groups of this user"} {
		ratio := costs[1][i] / costs[0][i]
		fmt.Printf("| %s | %.2f ms | %.2f ms | %.2f | %s |\n", name, costs[0][i], costs[1][i], ratio, verdict(b, ratio <= 2))
	}
	const allowed = 2*256 + 100
	peak := peakWhileReading(b, gms)
	fmt.Printf("\nReading 30,000 of the groups with 10,000 tokens, resident memory peaked at %.0f MB of %d: %s.\n\n", peak, allowed, verdict(b, peak <= allowed))
}

func fill(b *testing.B, gms *server, from, to int) {
	const each = 2000
	admin := client.New("http://"+gms.address, gms.tokenOf(b, demo.Owner, auth.Admin))
	for ; from < to; from += each {
		var in client.Import
		for g := from; g < from+each; g++ {
			in.Documents = append(in.Documents, client.DocumentText{Body: groupText(groupName(g), g*stride, groupSize)})
		}
		_, err := admin.Import(b.Context(), in)
		must(b, err)
	}
}

func costsAt(b *testing.B, gms *server, groups int) []float64 {
	const samples = 301
	var took [3][]float64
	admin := gms.as(gms.tokenOf(b, demo.Owner, auth.Admin))
	for i := range samples {
		// Far enough apart that no request finds what another has cached.
		g := i * (groups / samples)
		written := strconv.Itoa((g + 8) * stride)
		for kind, request := range []func(){
			func() { gms.do(b, "GET", gms.tree+groupID(g), "", "") },
			func() {
				gms.do(b, "PUT", gms.tree+groupID(g+8)+entryPath(written), elementType, entry(written, strconv.Itoa(groups)))
			},
			func() {
				if got := admin.do(b, "GET", "/api/v1/groups?member="+memberID(strconv.Itoa((g+20)*stride)), "", ""); numberIn(got, `sip:g(\d+)@`) < float64(g) {
					b.Fatalf("the user's groups are %s", got)
				}
			},
		} {
			start := time.Now()
			request()
			took[kind] = append(took[kind], time.Since(start).Seconds()*1000)
		}
	}
	return []float64{gms.startUp.Seconds() * 1000, median(took[0]), median(took[1]), median(took[2])}
}

// peakWhileReading reads several times what the cache can hold.
func peakWhileReading(b *testing.B, gms *server) float64 {
	const readers = 2
	var all sync.WaitGroup
	for first := range readers {
		all.Go(func() {
			for user := first; user < tokens; user += readers {
				member := gms.as(gms.tokenOf(b, memberID(strconv.Itoa((10*user+3)*stride)), 0))
				for g := 10 * user; g < 10*user+3; g++ {
					if status, _, err := member.try(b.Context(), "GET", gms.tree+groupID(g), "", ""); status != 200 {
						b.Errorf("reading group %d gave %d, %v", g, status, err)
						return
					}
				}
			}
		})
	}
	all.Wait()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", gms.process.Pid))
	must(b, err)
	return numberIn(string(status), `VmHWM:\s+(\d+)`) / 1024
}

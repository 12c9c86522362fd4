package bench

import (
	"context"
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

// BenchmarkMirror holds a mirror's decision against a request's, in a group of 2,000. Each side
// asks about every member in turn, one at a time, and the sides alternate.
func BenchmarkMirror(b *testing.B) {
	const members, action, leastRatio = 2000, "join-handling", 100
	gms := startGMS(b, durableDatabase(b))
	as := func(user string, role auth.Roles) *client.Client {
		return client.New("http://"+gms.address, gms.tokenOf(b, user, role))
	}
	group := client.NewGroup{ID: groupID(0)}
	for i := range members {
		group.Members = append(group.Members, client.Member{ID: memberID(strconv.Itoa(i))})
	}
	_, _, err := as(demo.Owner, auth.Admin).CreateGroup(b.Context(), group)
	must(b, err)

	callServer := as("sip:call-server@mcx.example.org", auth.Server)
	mirror := client.NewMirror(callServer)
	defer mirror.Close()
	ctx, cancel := context.WithTimeout(b.Context(), time.Minute)
	defer cancel()
	must(b, mirror.WaitFor(ctx, 0))

	nanosecondsEach := func(passes int, decide func(user string) (client.Decision, error)) float64 {
		start := time.Now()
		for range passes {
			for _, member := range group.Members {
				if decision, err := decide(member.ID); err != nil || !decision.Allowed {
					b.Fatalf("%s got %+v, %v", member.ID, decision, err)
				}
			}
		}
		return float64(time.Since(start).Nanoseconds()) / float64(passes*members)
	}
	var inMemory, byRequest []float64
	for range *rounds {
		inMemory = append(inMemory, nanosecondsEach(500, func(user string) (client.Decision, error) {
			decision, _, err := mirror.Decide(group.ID, user, action)
			return decision, err
		}))
		byRequest = append(byRequest, nanosecondsEach(1, func(user string) (client.Decision, error) {
			permissions, err := callServer.Permissions(b.Context(), group.ID, user)
			return permissions.Actions[action], err
		}))
	}
	ratio := median(byRequest) / median(inMemory)
	fmt.Print(timesHeading)
	fmt.Printf("| a mirror's decision | %.0f ns | a request | %.0f µs | %.0f | at least %d | %s |\n",
		median(inMemory), median(byRequest)/1000, ratio, leastRatio, verdict(b, ratio >= leastRatio))
}

package configuration

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/configdoc"
)

func drawClaim(t *rapid.T, path, audience string) *claim {
	serial := rapid.OneOf(rapid.IntRange(0, 40), rapid.IntRange(0, configdoc.MaxSerial))
	a, b := serial.Draw(t, "one end"), serial.Draw(t, "the other")
	devices := configdoc.Devices{Series: rapid.SampledFrom([]string{"A", "B"}).Draw(t, "series"), Low: min(a, b), High: max(a, b)}
	if rapid.Bool().Draw(t, "named") {
		devices.ID, devices.High = "an ID", devices.Low
	}
	return &claim{Devices: devices, path: path, audience: audience}
}

func TestIndexAgreesWithASearchOfEveryClaim(t *testing.T) {
	audiences := []string{everyone, "sip:ann@example.org", "sip:bo@example.org"}
	rapid.Check(t, func(t *rapid.T) {
		x, all := newClaimIndex(), []*claim(nil)
		for range 20 {
			n := rapid.IntRange(0, 8).Draw(t, "document")
			path := fmt.Sprint("document ", n)
			claims := make([]*claim, rapid.IntRange(0, 3).Draw(t, "claims"))
			for i := range claims {
				claims[i] = drawClaim(t, path, audiences[n%3])
			}
			x.replace(path, claims)
			all = append(slices.DeleteFunc(all, func(c *claim) bool { return c.path == path }), claims...)

			asked := drawClaim(t, "another", rapid.SampledFrom(audiences).Draw(t, "audience"))
			var winner *claim
			hasRival := false
			for _, c := range all {
				isReadable := c.audience == everyone || c.audience == asked.audience
				if c.Series != asked.Series || c.High < asked.Low {
					continue
				}
				hasRival = hasRival || c.Low <= asked.High && (isReadable || asked.audience == everyone)
				if c.Low <= asked.Low && isReadable && (winner == nil || byPrecedence(c, winner) < 0) {
					winner = c
				}
			}
			if got := x.winner(asked.Devices, []string{everyone, asked.audience}); winner == nil && got != "" || winner != nil && got != winner.path {
				t.Fatalf("%v gets %q, want %v", asked, got, winner)
			}
			if got := x.rivalOf(asked, func(*claim) bool { return true }); (got != nil) != hasRival {
				t.Fatalf("the rival of %v is %v; it has one: %t", asked, got, hasRival)
			}
		}
	})
}

package sakke_test

import (
	"crypto/sha256"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey/sakke"
	"github.com/mcx-gms/gms/internal/testenv/wolfssl"
)

// BenchmarkBesideWolfSSL reports recipients a second. The three take turns, and each one's best round counts, so that
// other work on the machine favours none of them. Run it with -benchtime 20x.
func BenchmarkBesideWolfSSL(b *testing.B) {
	const recipients = 40
	master, err := sakke.NewMaster([32]byte{1})
	if err != nil {
		b.Fatal(err)
	}
	sender, err := sakke.NewSender(master.PublicKey())
	if err != nil {
		b.Fatal(err)
	}
	var theirs, oneCore, twoCores float64
	for b.Loop() {
		theirs = max(theirs, recipients/wolfssl.Encapsulations(b, master.PublicKey(), recipients).Seconds())
		// Four times as many, so that our rounds are not much shorter than wolfSSL's.
		oneCore = max(oneCore, rate(b, sender, 4*recipients, 1))
		twoCores = max(twoCores, rate(b, sender, 4*recipients, 2))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(theirs, "wolfSSL/s")
	b.ReportMetric(oneCore, "1-core/s")
	b.ReportMetric(twoCores, "2-cores/s")
	b.ReportMetric(oneCore/theirs, "1-core/wolfSSL")
	b.ReportMetric(twoCores/oneCore, "2-cores/1-core")
}

// rate encapsulates to n different recipients, and returns how many that makes a second.
func rate(b *testing.B, sender *sakke.Sender, n int64, cores int) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var taken atomic.Int64
	var workers sync.WaitGroup
	start := time.Now()
	for range cores {
		workers.Go(func() {
			for i := taken.Add(1); i <= n; i = taken.Add(1) {
				id := sha256.Sum256(strconv.AppendInt(nil, i, 10))
				if _, err := sender.Encapsulate([16]byte{1}, id[:]); err != nil {
					b.Error(err)
				}
			}
		})
	}
	workers.Wait()
	return float64(n) / time.Since(start).Seconds()
}

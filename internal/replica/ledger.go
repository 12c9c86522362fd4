package replica

import (
	"context"
	"sync"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/store"
)

// Ledger estimates the bytes that each author has in the log, to hold them to a limit. It adds up this
// replica's writes, and only now and then asks the store for the rows that it has not measured.
type Ledger struct {
	store   *store.Store
	limit   int64
	authors *otter.Cache[string, *balance]
}

type balance struct {
	sync.Mutex
	// measured is the size of the author's rows up to the revision last, and added that of this replica's writes since.
	measured, last, added int64
	// measuredAt is when the store was last asked, and recountedAt when it was asked for all the rows.
	measuredAt, recountedAt time.Time
}

// NewLedger returns a ledger for a limit in bytes.
func NewLedger(st *store.Store, limit int64) *Ledger {
	return &Ledger{st, limit, otter.Must(&otter.Options[string, *balance]{MaximumSize: 16384})}
}

func (l *Ledger) lock(author string) *balance {
	b, _ := l.authors.SetIfAbsent(author, &balance{})
	b.Lock()
	return b
}

// Add accounts for a committed write.
func (l *Ledger) Add(author string, bytes int64) {
	b := l.lock(author)
	defer b.Unlock()
	b.added += bytes
}

// Bytes returns an author's estimate. It may ask the store, so it is not for one who holds the write lock.
// If the store does not answer soon, the estimate stands and the next call goes on measuring.
func (l *Ledger) Bytes(ctx context.Context, author string, now time.Time) int64 {
	const page, interval, patience = 10_000, time.Minute, time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	b := l.lock(author)
	defer b.Unlock()
	// Pruning, or a database restore, makes the estimate too high. That matters only at the limit.
	if b.last == 0 || b.measured+b.added >= l.limit && now.Sub(b.recountedAt) >= interval {
		if b.last != 0 {
			b.measured, b.last, b.measuredAt = 0, 0, time.Time{}
		}
		b.recountedAt = now
	}
	// The busier an author is here, the sooner its writes at other replicas are counted.
	for now.Sub(b.measuredAt) >= interval || b.added > l.limit/64 {
		logged, err := l.store.MeasureLog(ctx, author, b.last, page)
		if err != nil {
			break
		}
		b.measured, b.last = b.measured+logged.Bytes, max(b.last, logged.Last)
		if logged.Rows < page {
			b.added, b.measuredAt = 0, now
		}
	}
	return b.measured + b.added
}

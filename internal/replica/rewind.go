package replica

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// rewind rebuilds a version from the later edits at its path, and the current document, which may be nil.
//
// Each byte of the version was either removed by one later edit, or is still in the current document. So rewind
// follows the bytes through the edits' extents, and reads only the edits that removed some of them.
func (c *cache) rewind(ctx context.Context, path string, current *Document, p store.Position) (*Document, error) {
	const page = 512
	gone := refusal.NotFound.New("revision %d is no longer in the log", p.Revision)
	old := oldText{missing: []run{{length: toTheEnd}}}
	for reached := p; ; {
		extents, err := c.store.ListExtents(ctx, path, reached.Revision, page)
		if err != nil {
			return nil, store.Unavailable(err)
		} else if len(extents) == 0 {
			return nil, gone
		}
		for _, e := range extents {
			// After a restore the log may hold the edits of another text.
			if e.Previous != reached {
				return nil, gone
			}
			if len(e.Removed) < e.RemovedBytes && old.lacksAny(e.Start, e.Start+e.RemovedBytes) {
				if e.Removed, err = c.store.GetRemoved(ctx, e.Position); errors.Is(err, store.ErrNotFound) {
					return nil, gone
				} else if err != nil {
					return nil, store.Unavailable(err)
				}
			}
			old.pass(e)
			reached = e.Position
			if e.Kind == store.Deleted {
				return c.openPast(path, p, string(old.text))
			}
			if current != nil && reached == current.Position {
				old.pass(store.Extent{RemovedBytes: len(current.Body), Removed: []byte(current.Body)})
				return c.openPast(path, p, string(old.text))
			}
		}
	}
}

// oldText is a version that is being pieced together.
type oldText struct {
	text []byte
	// missing holds, in order, the runs that no edit so far has removed.
	missing []run
}

// run is some bytes that belong at an offset of the old text, and are at another in the version that has been reached.
type run struct{ old, now, length int }

// toTheEnd is the length of the last run, since the size of the old text is not known.
const toTheEnd = math.MaxInt / 2

// overlapping returns the bounds of the missing runs that a range of the reached version cuts or covers.
func (o *oldText) overlapping(start, end int) (first, last int) {
	first, _ = slices.BinarySearchFunc(o.missing, start, func(r run, start int) int { return r.now + r.length - 1 - start })
	for last = first; last < len(o.missing) && o.missing[last].now < end; {
		last++
	}
	return first, last
}

func (o *oldText) lacksAny(start, end int) bool {
	first, last := o.overlapping(start, end)
	return first < last
}

// pass takes the missing bytes that an edit removed, and moves the other runs to where the edit left them.
func (o *oldText) pass(e store.Extent) {
	start, end := e.Start, e.Start+e.RemovedBytes
	first, last := o.overlapping(start, end)
	var before, after []run
	for _, r := range o.missing[first:last] {
		from, to := max(r.now, start), min(r.now+r.length, end)
		if from < to {
			at := r.old + from - r.now
			o.text = append(o.text, make([]byte, max(0, at+to-from-len(o.text)))...)
			copy(o.text[at:], e.Removed[from-start:to-start])
		}
		if r.now < start {
			before = []run{{r.old, r.now, start - r.now}}
		}
		if rest := r.now + r.length - end; rest > 0 {
			after = []run{{r.old + end - r.now, end, rest}}
		}
	}
	o.missing = slices.Replace(o.missing, first, last, append(before, after...)...)
	for i := first + len(before); i < len(o.missing); i++ {
		o.missing[i].now += e.InsertedBytes - e.RemovedBytes
	}
}

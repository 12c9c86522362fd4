package replica

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// inventory holds every document, so that during an outage the cache can also say what does not exist, what is
// in a folder and who names a user. It answers only what it knows for certain, and nothing if the documents do not all fit.
type inventory struct {
	cache  *cache
	config Config

	mu sync.RWMutex
	// stock is nil until all documents are loaded, and if they do not fit.
	stock *stock
}

// stock is all the documents at a position of the log.
type stock struct {
	position store.Position
	byKey    map[Key]*Document
	// paths are in order.
	paths []string
	// holders is the membership index, by member.
	holders map[string][]string
	bytes   int
}

// keepCurrent loads the documents, and then each that changes, until ctx ends.
func (v *inventory) keepCurrent(ctx context.Context, r *Replica) {
	var feed *Feed
	for ctx.Err() == nil {
		var err error
		if feed == nil {
			feed, err = v.load(ctx, r.Follow())
		} else {
			feed, err = v.follow(ctx, feed)
		}
		var moved <-chan struct{}
		var retry <-chan time.Time
		if err == nil && feed != nil {
			moved = feed.Moved()
		} else {
			retry = time.After(250 * time.Millisecond)
		}
		select {
		case <-ctx.Done():
		case <-moved:
		case <-retry:
		}
	}
}

// load returns the feed to go on with, or nil if it must start again.
func (v *inventory) load(ctx context.Context, feed *Feed) (*Feed, error) {
	const page = 1000
	v.replace(nil)
	s := &stock{position: feed.Position, byKey: map[Key]*Document{}, holders: map[string][]string{}}
	for after, more := "", true; more; {
		entries, err := v.cache.store.ListEntries(ctx, "", after, page)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			d, err := v.cache.Find(ctx, Key{Path: entry.Path})
			if err := cmp.Or(ctx.Err(), err); errors.Is(err, refusal.Unavailable) || ctx.Err() != nil {
				return nil, err
			}
			if !v.takeIn(s, entry.Path, d, err) {
				return feed, nil
			}
			after = entry.Path
		}
		more = len(entries) == page
	}
	v.replace(s)
	v.config.Log.Info("every document is in memory, for an outage", "documents", len(s.paths))
	return feed, nil
}

func (v *inventory) replace(s *stock) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.stock = s
}

// follow takes in the changes since the feed's position. Without a stock, finding a document still keeps it in the cache.
func (v *inventory) follow(ctx context.Context, feed *Feed) (*Feed, error) {
	changes, err := feed.Peek(ctx, recentChanges)
	if errors.Is(err, store.ErrDiverged) {
		return nil, err
	}
	for _, change := range changes {
		d, err := v.cache.Find(ctx, Key{Path: change.Path})
		if errors.Is(err, refusal.Unavailable) {
			return feed, err
		}
		feed.Position = change.Position
		v.mu.Lock()
		if v.stock != nil && v.takeIn(v.stock, change.Path, d, err) {
			v.stock.position = change.Position
		} else {
			v.stock = nil
		}
		v.mu.Unlock()
	}
	return feed, err
}

// takeIn records the document at a path, which may be nil. It reports whether the stock is still whole.
func (v *inventory) takeIn(s *stock, path string, d *Document, damage error) bool {
	if damage != nil {
		v.config.Log.Warn("in an outage, only cached documents will be served", "error", damage)
		return false
	}
	s.set(path, d, v.config.IndexChanges)
	if s.bytes > v.config.CacheBytes/32*documentParts {
		v.config.Log.Warn("the documents do not all fit in memory, so in an outage only cached ones will be served; raise --cache-bytes")
		return false
	}
	return true
}

func (s *stock) set(path string, d *Document, indexChanges func(before, after *Document) (left, joined []store.Membership)) {
	old := s.byKey[Key{Path: path}]
	if old == d {
		return
	}
	place, isListed := slices.BinarySearch(s.paths, path)
	if old != nil {
		s.bytes -= int(old.weight())
		delete(s.byKey, Key{Path: path})
		// The group may have moved to a path that was taken in first.
		if s.byKey[Key{GroupID: old.GroupID}] == old {
			delete(s.byKey, Key{GroupID: old.GroupID})
		}
	}
	switch {
	case d == nil:
		s.paths = slices.Delete(s.paths, place, place+1)
	case !isListed:
		s.paths = slices.Insert(s.paths, place, path)
	}
	if d != nil {
		s.bytes += int(d.weight())
		s.byKey[Key{Path: path}] = d
		if d.GroupID != "" {
			s.byKey[Key{GroupID: d.GroupID}] = d
		}
	}
	// A pair is listed once for each document that has it, so a group that moves loses none.
	left, joined := indexChanges(old, d)
	for _, m := range left {
		if i := slices.Index(s.holders[m.Member], m.Holder); i >= 0 {
			s.holders[m.Member] = slices.Delete(s.holders[m.Member], i, i+1)
		}
		if len(s.holders[m.Member]) == 0 {
			delete(s.holders, m.Member)
		}
	}
	for _, m := range joined {
		// Copies, so that the index keeps no old version in memory.
		member := strings.Clone(m.Member)
		s.holders[member] = append(s.holders[member], strings.Clone(m.Holder))
	}
}

// consult calls ask with the stock, unless the cache knows of a change that the stock lacks and that matters. It reports whether it did.
func (v *inventory) consult(ctx context.Context, matters func(store.Change) bool, ask func(*stock)) bool {
	if v == nil {
		return false
	}
	v.mu.RLock()
	defer v.mu.RUnlock()
	if v.stock == nil {
		return false
	}
	missed, err := v.cache.changesAfter(ctx, v.stock.position, recentChanges)
	if err != nil || len(missed) == recentChanges || slices.ContainsFunc(missed, matters) {
		return false
	}
	ask(v.stock)
	return true
}

func (v *inventory) find(ctx context.Context, k Key) (d *Document, known bool) {
	isOfIt := func(c store.Change) bool { return k == Key{Path: c.Path} || k == Key{GroupID: c.GroupID} }
	known = v.consult(ctx, isOfIt, func(s *stock) { d = s.byKey[k] })
	return d, known
}

// below returns, in order of path, up to limit documents below a prefix.
func (v *inventory) below(ctx context.Context, prefix string, limit int) (found []*Document, known bool) {
	isBelow := func(c store.Change) bool { return strings.HasPrefix(c.Path, prefix) }
	known = v.consult(ctx, isBelow, func(s *stock) {
		i, _ := slices.BinarySearch(s.paths, prefix)
		for ; i < len(s.paths) && len(found) < limit && strings.HasPrefix(s.paths[i], prefix); i++ {
			found = append(found, s.byKey[Key{Path: s.paths[i]}])
		}
	})
	return found, known
}

func (v *inventory) holdersOf(ctx context.Context, members []string) (holders []string, known bool) {
	mayNameThem := func(c store.Change) bool { return c.Kind == store.Created || c.Kind == store.Changed }
	known = v.consult(ctx, mayNameThem, func(s *stock) {
		reached := map[string]bool{}
		for queue := slices.Clone(members); len(queue) > 0; queue = queue[1:] {
			for _, holder := range s.holders[queue[0]] {
				if !reached[holder] {
					reached[holder], queue = true, append(queue, holder)
				}
			}
		}
		holders = slices.Sorted(maps.Keys(reached))
	})
	return holders, known
}

package replica

import (
	"context"
	"slices"
	"sort"
	"strings"
	"sync"
	"time"

	"github.com/mcx-gms/gms/internal/store"
)

// census holds all the paths of each top folder, which is a usage, that has few documents, and follows the log. Every radio
// asks for documents of its own that most sites do not store, and the census says so without a query.
type census struct {
	// mostPaths is how many are few.
	mostPaths int

	mu sync.RWMutex
	// paths are kept by top folder. They are sorted by their bytes, as the store lists them.
	paths map[string][]string
	// notBefore is when a top folder that is not in paths may next be counted.
	notBefore map[string]time.Time
}

func newCensus(mostPaths int) *census {
	return &census{mostPaths: mostPaths, paths: map[string][]string{}, notBefore: map[string]time.Time{}}
}

// topFolder returns a path up to and with its first slash; "" if it has none.
func topFolder(path string) string { return path[:strings.IndexByte(path, '/')+1] }

// lacks reports whether there is certainly no document at a path.
func (c *census) lacks(path string) bool {
	c.mu.RLock()
	defer c.mu.RUnlock()
	paths, isCounted := c.paths[topFolder(path)]
	_, exists := slices.BinarySearch(paths, path)
	return isCounted && !exists
}

// below returns up to limit paths below a prefix, and false if the census cannot tell.
func (c *census) below(prefix string, limit int) (found []string, known bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	paths, isCounted := c.paths[topFolder(prefix)]
	for _, path := range paths[sort.SearchStrings(paths, prefix+"\x00"):] {
		if len(found) == limit || !strings.HasPrefix(path, prefix) {
			break
		}
		found = append(found, path)
	}
	return found, isCounted
}

func (c *census) apply(change store.Change) {
	c.mu.Lock()
	defer c.mu.Unlock()
	top := topFolder(change.Path)
	paths, isCounted := c.paths[top]
	at, exists := slices.BinarySearch(paths, change.Path)
	switch {
	case !isCounted:
	case change.Kind == store.Deleted && exists:
		c.paths[top] = slices.Delete(paths, at, at+1)
	case change.Kind == store.Created && len(paths) >= c.mostPaths:
		delete(c.paths, top)
	case change.Kind == store.Created && !exists:
		c.paths[top] = slices.Insert(paths, at, change.Path)
	}
}

func (c *census) flush() {
	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.paths)
	clear(c.notBefore)
}

// isDue reports whether to count a top folder now. It says yes at most once a second.
func (c *census) isDue(top string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if _, isCounted := c.paths[top]; isCounted || top == "" || time.Now().Before(c.notBefore[top]) {
		return false
	}
	c.notBefore[top] = time.Now().Add(time.Second)
	return true
}

func (c *census) record(top string, paths []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.paths[top] = paths
}

// passOver leaves a top folder that has too many documents uncounted for a long while.
func (c *census) passOver(top string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.notBefore[top] = time.Now().Add(time.Hour)
}

// takeCensus counts the top folder of a path that has cost a query. If that fails, later requests ask the store as this one did.
func (c *cache) takeCensus(ctx context.Context, path string) {
	top := topFolder(path)
	if !c.census.isDue(top) {
		return
	}
	from := c.at()
	entries, err := c.store.ListEntries(ctx, top, "", c.census.mostPaths+1)
	switch {
	case err != nil:
	case len(entries) > c.census.mostPaths:
		c.census.passOver(top)
	default:
		c.ifUnmoved(ctx, from, func() { c.census.record(top, pathsOf(entries)) })
	}
}

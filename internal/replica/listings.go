package replica

import (
	"context"
	"slices"
	"strings"

	"github.com/maypok86/otter/v2"

	"github.com/mcx-gms/gms/internal/store"
)

// listings remember the store's answers about many documents. A derived profile needs both kinds for every read.
type listings struct {
	// folders holds all the paths below a prefix that ends with a slash.
	folders *otter.Cache[string, []string]
	// holders is keyed by the members, with newlines between them.
	holders *otter.Cache[string, holdersAt]
}

// holdersAt has every holder of some members at a position, and maybe some former ones. A holder
// is a group or a document of lists that names a member, directly or through other holders.
type holdersAt struct {
	holders  []string
	position store.Position
}

func newListings(maxBytes uint64) listings {
	weigh := func(key string, names []string) uint32 {
		const stringBytes = 16
		bytes := entryBytes + len(key)
		for _, name := range names {
			bytes += stringBytes + len(name)
		}
		return uint32(bytes)
	}
	return listings{
		folders: otter.Must(&otter.Options[string, []string]{MaximumWeight: maxBytes, Weigher: weigh}),
		holders: otter.Must(&otter.Options[string, holdersAt]{
			MaximumWeight: maxBytes,
			Weigher:       func(key string, h holdersAt) uint32 { return weigh(key, h.holders) },
		}),
	}
}

func (c *cache) ListPaths(ctx context.Context, prefix string, limit int) ([]string, error) {
	if paths, known := c.folders.GetIfPresent(prefix); known {
		return slices.Clip(paths[:min(len(paths), limit)]), nil
	}
	if paths, known := c.census.below(prefix, limit); known {
		return paths, nil
	}
	from := c.at()
	entries, err := c.store.ListEntries(ctx, prefix, "", limit)
	if err != nil {
		documents, known := c.inventory.below(ctx, prefix, limit)
		if !known {
			return nil, store.Unavailable(err)
		}
		for _, d := range documents {
			entries = append(entries, d.Entry)
		}
	}
	paths := pathsOf(entries)
	if len(paths) < limit && strings.HasSuffix(prefix, "/") {
		c.ifUnmoved(ctx, from, func() { c.folders.Set(prefix, paths) })
	}
	c.takeCensus(ctx, prefix)
	return paths, nil
}

func pathsOf(entries []store.Entry) []string {
	paths := make([]string, len(entries))
	for i, entry := range entries {
		paths[i] = entry.Path
	}
	return paths
}

func (l listings) forgetFoldersOf(change store.Change) {
	for i, c := range change.Path {
		if c == '/' && change.Kind != store.Changed {
			l.folders.Invalidate(change.Path[:i+1])
		}
	}
}

// ifUnmoved keeps an answer only if the store was at the cache's position while it answered.
// Do not cache what is ahead of our log position: a database restore could undo it unnoticed.
func (c *cache) ifUnmoved(ctx context.Context, from store.Position, keep func()) {
	head, err := c.store.GetHead(ctx)
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil && head == from && c.position == from {
		keep()
	}
}

func (c *cache) ListHolders(ctx context.Context, members []string) ([]string, error) {
	const mostRemembered = 3 // one user's IDs
	key, now := strings.Join(members, "\n"), c.at()
	if known, ok := c.holders.GetIfPresent(key); ok {
		if known.position == now {
			return known.holders, nil
		}
		if c.hasNoNewHolder(ctx, members, known, now) {
			c.holders.Set(key, holdersAt{known.holders, now})
			return known.holders, nil
		}
	}
	holders, readAt, err := c.store.ListHoldersAt(ctx, members)
	if err != nil {
		if holders, known := c.inventory.holdersOf(ctx, members); known {
			return holders, nil
		}
		return nil, store.Unavailable(err)
	}
	holders = slices.Clip(holders)
	// An answer is used only at its own position or at one that follows it in the log, so one that a restore undoes does no harm.
	if len(members) <= mostRemembered && readAt != (store.Position{}) {
		c.holders.Set(key, holdersAt{holders, readAt})
	}
	return holders, nil
}

// hasNoNewHolder reports whether the few changes since an answer show that it still lacks nothing. A document
// becomes a holder by naming a member or a holder. A change to one that is in the answer already can add nothing.
func (c *cache) hasNoNewHolder(ctx context.Context, members []string, known holdersAt, now store.Position) bool {
	const mostChanges = 64 // beyond that, asking the store is cheaper
	behind := now.Revision - known.position.Revision
	if behind <= 0 || behind > mostChanges {
		return false
	}
	changes, err := c.changesAfter(ctx, known.position, int(behind))
	if err != nil || len(changes) != int(behind) || changes[behind-1].Position != now {
		return false
	}
	names := slices.Concat(members, known.holders)
	for _, change := range changes {
		if slices.Contains(known.holders, change.GroupID) || slices.Contains(known.holders, change.Path) {
			continue
		}
		d, err := c.Find(ctx, Key{Path: change.Path})
		if err != nil || d != nil && (d.Revision > now.Revision || d.Content.NamesAny(names)) {
			return false
		}
	}
	return true
}

package replica

import "time"

// Stats says how a replica's cache is doing.
type Stats struct {
	CacheBytes, Hits, Misses uint64
	// Revision is the last that the replica knows of, and Lag the time since it made sure of that.
	Revision int64
	Lag      time.Duration
}

// Stats returns the present figures.
func (r *Replica) Stats() Stats {
	c := r.cache
	stats := Stats{CacheBytes: c.documents.WeightedSize() + c.past.versions.WeightedSize(), Hits: c.hits.Load(), Misses: c.misses.Load()}
	c.mu.Lock()
	defer c.mu.Unlock()
	stats.Revision, stats.Lag = c.position.Revision, time.Since(c.caughtUp)
	return stats
}

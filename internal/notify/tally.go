package notify

import "sync"

// tally counts something for each identity. The zero one is ready for use.
type tally struct {
	mu     sync.Mutex
	counts map[string]int
}

// add returns the new count.
func (t *tally) add(name string, change int) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	n := t.counts[name] + change
	t.counts[name] = n
	if n == 0 {
		delete(t.counts, name)
	}
	return n
}

func (t *tally) total() (sum int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range t.counts {
		sum += n
	}
	return sum
}

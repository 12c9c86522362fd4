package rising

import (
	"slices"
	"sort"
)

// Longest returns a longest subsequence of items whose places increase, in O(n log n).
// No two items may have the same place.
func Longest[T any](items []T, place func(T) int) []T {
	if len(items) == 0 {
		return nil
	}
	var tails []int // for each length, the last item of the subsequence that ends at the lowest place
	previous := make([]int, len(items))
	for i, item := range items {
		n := sort.Search(len(tails), func(n int) bool { return place(items[tails[n]]) > place(item) })
		previous[i] = -1
		if n > 0 {
			previous[i] = tails[n-1]
		}
		if n == len(tails) {
			tails = append(tails, i)
		}
		tails[n] = i
	}
	run := make([]T, 0, len(tails))
	for i := tails[len(tails)-1]; i >= 0; i = previous[i] {
		run = append(run, items[i])
	}
	slices.Reverse(run)
	return run
}

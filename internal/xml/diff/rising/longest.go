package rising

import (
	"slices"
	"sort"
)

// Longest keeps the most items whose places rise, in n log n. No two may have the same place.
func Longest[T any](items []T, place func(T) int) []T {
	if len(items) == 0 {
		return nil
	}
	var tails []int // for each length, the run that ends lowest
	previous := make([]int, len(items))
	for i, item := range items {
		n := sort.Search(len(tails), func(n int) bool { return place(items[tails[n]]) > place(item) })
		if previous[i] = -1; n > 0 {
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

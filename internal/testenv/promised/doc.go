// Package promised holds what gms offers to other programs against a committed
// record of it, one line for each item. It is for tests, and knows no item.
package promised

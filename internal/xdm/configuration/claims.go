package configuration

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// claim says that the document at a path is for some devices.
type claim struct {
	configdoc.Devices
	path string
	// audience is the user in whose tree the document is, or everyone.
	audience string
	// inOwnTree says that the document is in the tree of the one device that it claims.
	inOwnTree bool
}

const (
	everyone = ""
	// anyUser is not an audience. The claims of all users are filed under it too, to find those that overlap a claim for everyone.
	anyUser = "*"
)

// claimsOf returns none for the default, which is for the devices that nothing else claims.
// A document in a device's tree claims that device, whether or not it names it.
func claimsOf(d *xdm.Document) []*claim {
	if d.Ref == (xcap.Ref{AUID: d.Ref.AUID, Name: configdoc.DefaultName}) {
		return nil
	}
	var claims []*claim
	audience := d.XUI
	if configdoc.IsDevice(d.XUI) {
		audience = everyone
		own := configdoc.DeviceWithID(d.XUI)
		own.Offset = d.XML.Root().Start()
		claims = append(claims, &claim{own, d.Path, audience, true})
	}
	for _, devices := range d.Meaning.(*meaning).devices {
		isTheTreesDevice := len(claims) > 0 && claims[0].inOwnTree && devices.ID != "" && devices.Series == claims[0].Series && devices.Low == claims[0].Low
		if !devices.IsEmpty() && !isTheTreesDevice {
			claims = append(claims, &claim{devices, d.Path, audience, false})
		}
	}
	return claims
}

// byPrecedence puts first the claim that wins a device: an instance ID before a range, a user's own before
// one for everyone, one in the device's own tree, the narrower range, and then the address that sorts first.
func byPrecedence(a, b *claim) int {
	return cmp.Or(
		trueFirst(a.ID != "", b.ID != ""),
		trueFirst(a.audience != everyone, b.audience != everyone),
		trueFirst(a.inOwnTree, b.inOwnTree),
		cmp.Compare(a.High-a.Low, b.High-b.Low),
		cmp.Compare(a.path, b.path),
		cmp.Compare(a.Low, b.Low),
	)
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func byLow(a, b *claim) int { return cmp.Or(cmp.Compare(a.Low, b.Low), byPrecedence(a, b)) }

// shelf is where the claims of one audience to one series of devices are filed.
type shelf struct{ audience, series string }

// block is the 2^level serial numbers that start at number << level. A range is a few blocks, and a serial
// number is in one block of each level, so a lookup costs the same however many claims there are.
type block struct {
	shelf
	level, number int
}

// blocksOf splits a range into the fewest blocks.
func blocksOf(s shelf, low, high int) iter.Seq[block] {
	return func(yield func(block) bool) {
		for low <= high {
			level := min(bits.TrailingZeros(uint(low)), bits.Len(uint(high-low+1))-1)
			if !yield(block{s, level, low >> level}) {
				return
			}
			low += 1 << level
		}
	}
}

// claimIndex finds the documents of one kind by the devices that they name.
type claimIndex struct {
	byPath map[string][]*claim
	// covering is sorted by precedence, and starting by the lowest serial number.
	covering map[block][]*claim
	starting map[shelf][]*claim
}

func newClaimIndex() *claimIndex {
	return &claimIndex{map[string][]*claim{}, map[block][]*claim{}, map[shelf][]*claim{}}
}

func (x *claimIndex) Set(path string, d *replica.Document) {
	var claims []*claim
	if d != nil {
		claims = claimsOf(xdm.DocumentOf(d))
	}
	x.replace(path, claims)
}

func (x *claimIndex) replace(path string, claims []*claim) {
	for _, c := range x.byPath[path] {
		for _, s := range c.filedUnder() {
			removeSorted(x.starting, s, c, byLow)
			for b := range blocksOf(s, c.Low, c.High) {
				removeSorted(x.covering, b, c, byPrecedence)
			}
		}
	}
	delete(x.byPath, path)
	for _, c := range claims {
		x.byPath[path] = append(x.byPath[path], c)
		for _, s := range c.filedUnder() {
			insertSorted(x.starting, s, c, byLow)
			for b := range blocksOf(s, c.Low, c.High) {
				insertSorted(x.covering, b, c, byPrecedence)
			}
		}
	}
}

func (c *claim) filedUnder() []shelf {
	if c.audience == everyone {
		return []shelf{{everyone, c.Series}}
	}
	return []shelf{{c.audience, c.Series}, {anyUser, c.Series}}
}

func insertSorted[K comparable](lists map[K][]*claim, k K, c *claim, order func(a, b *claim) int) {
	at, _ := slices.BinarySearchFunc(lists[k], c, order)
	lists[k] = slices.Insert(lists[k], at, c)
}

func removeSorted[K comparable](lists map[K][]*claim, k K, c *claim, order func(a, b *claim) int) {
	at, _ := slices.BinarySearchFunc(lists[k], c, order)
	lists[k] = slices.Delete(lists[k], at, at+1)
	if len(lists[k]) == 0 {
		delete(lists, k)
	}
}

// holding yields the claims of each block that holds a serial number.
func (x *claimIndex) holding(s shelf, serial int) iter.Seq[[]*claim] {
	return func(yield func([]*claim) bool) {
		for level := range bits.Len(configdoc.MaxSerial) {
			if claims := x.covering[block{s, level, serial >> level}]; len(claims) > 0 && !yield(claims) {
				return
			}
		}
	}
}

// winner returns the path of the document that a device gets, of those for some audiences; "" if there is none.
func (x *claimIndex) winner(device configdoc.Devices, audiences []string) string {
	var candidates []*claim
	for _, audience := range audiences {
		for claims := range x.holding(shelf{audience, device.Series}, device.Low) {
			candidates = append(candidates, claims[0])
		}
	}
	if len(candidates) == 0 {
		return ""
	}
	return slices.MinFunc(candidates, byPrecedence).path
}

// rivalOf returns a claim that shares a device and a reader with c, among those that a filter accepts; nil if there is none.
func (x *claimIndex) rivalOf(c *claim, accepts func(*claim) bool) *claim {
	users := c.audience
	if c.audience == everyone {
		users = anyUser
	}
	for _, audience := range []string{everyone, users} {
		s := shelf{audience, c.Series}
		for claims := range x.holding(s, c.Low) {
			if i := slices.IndexFunc(claims, accepts); i >= 0 {
				return claims[i]
			}
		}
		starting := x.starting[s]
		i, _ := slices.BinarySearchFunc(starting, c.Low, func(other *claim, low int) int { return cmp.Compare(other.Low, low) })
		for ; i < len(starting) && starting[i].Low <= c.High; i++ {
			if accepts(starting[i]) {
				return starting[i]
			}
		}
	}
	return nil
}

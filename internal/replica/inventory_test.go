package replica

import (
	"slices"
	"testing"

	"github.com/mcx-gms/gms/internal/store"
)

func TestTheStockFollowsAGroupThatMoves(t *testing.T) {
	document := func(path string) *Document {
		return &Document{store.Document{Entry: store.Entry{Path: path, GroupID: "fire"}, Body: "ann"}, plainText("ann")}
	}
	index := func(before, after *Document) (left, joined []store.Membership) {
		if before != nil {
			left = []store.Membership{{Member: before.Body, Holder: before.GroupID}}
		}
		if after != nil {
			joined = []store.Membership{{Member: after.Body, Holder: after.GroupID}}
		}
		return left, joined
	}
	s := &stock{byKey: map[Key]*Document{}, holders: map[string][]string{}}
	s.set("b", document("b"), index)
	// The new path may be taken in before the old one's deletion.
	moved := document("a")
	s.set("a", moved, index)
	s.set("b", nil, index)
	if s.byKey[Key{GroupID: "fire"}] != moved || !slices.Equal(s.paths, []string{"a"}) || !slices.Equal(s.holders["ann"], []string{"fire"}) {
		t.Errorf("after the move, the stock is %+v", s)
	}
	s.set("a", nil, index)
	if len(s.byKey)+len(s.paths)+len(s.holders)+s.bytes != 0 {
		t.Errorf("after the deletion, the stock is %+v", s)
	}
}

package mo

import "iter"

// Leaves yields the path below n and the value of each leaf, in order.
func (n *Node) Leaves() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) { n.walk("", yield) }
}

func (n *Node) walk(prefix string, yield func(string, string) bool) bool {
	for _, c := range n.Children {
		if c.Format != interiorFormat && !yield(prefix+c.Name, c.Value) || !c.walk(prefix+c.Name+"/", yield) {
			return false
		}
	}
	return true
}

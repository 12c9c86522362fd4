package schema

import "github.com/mcx-gms/gms/internal/xml/xmldoc"

// An element of the watched namespace whose prefix is forgotten falls into the
// root's namespace. A wildcard often admits it there, so the document is valid and
// the element is lost. It is read with its meaning, unless that would make a valid
// document invalid.

// unprefixedRow returns the row that a child's name would have with the watched namespace's prefix, or nil.
func (n Node) unprefixedRow(written xmldoc.Name) *row {
	if n.row == nil || n.row.schema.watched == "" || written.Space != n.row.schema.root.Name.Space {
		return nil
	}
	return n.row.children[xmldoc.Name{Space: n.row.schema.watched, Local: written.Local}]
}

// isUnprefixed reports whether a known element is read despite a forgotten prefix.
func (n Node) isUnprefixed() bool {
	s := n.row.schema
	return n.row.Name.Space == s.watched && n.Element.Name().Space == s.root.Name.Space
}

// readUnprefixed returns the row of child i if it is to be read despite a forgotten prefix, or nil.
func (n Node) readUnprefixed(i int) *row {
	meant := n.unprefixedRow(n.Element.Child(i).Name())
	switch {
	case meant == nil:
		return nil
	case n.isUnprefixed(): // the parent was judged with all that it holds
		return meant
	case meant.ReadUnprefixed && n.couldBe(i, meant):
		return meant
	}
	return nil
}

// couldBe reports whether child i can be read as a row that may occur once: the child
// is valid as that row, and no sibling takes the row instead.
func (n Node) couldBe(i int, meant *row) bool {
	if !meant.Once {
		return false
	}
	child := n.Element.Child(i)
	// Looking back first keeps a run of repeats linear.
	for earlier := i - 1; earlier >= 0; earlier-- {
		if n.Element.Child(earlier).Name() == child.Name() {
			return false
		}
	}
	for sibling := range n.Element.Children() {
		if n.row.children[sibling.Name()] == meant {
			return false
		}
	}
	// Nobody reads this report, so skip the costly hints.
	trial := validator{Schema: meant.schema, Report: &Report{}, ids: map[string]bool{}, hints: maxHints}
	trial.element(Node{Element: child, row: meant})
	_, failed := trial.Failure()
	return !failed
}

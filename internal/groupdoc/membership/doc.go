// Package membership says who is a member of a group: by an entry, through an external list, or
// through a constituent. It is given a way to find the other documents, and knows no store.
package membership

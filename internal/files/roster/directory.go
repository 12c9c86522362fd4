package roster

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
	"golang.org/x/text/unicode/norm"
)

// Group is a group's ID and its name.
type Group struct{ ID, Name string }

// directory finds the groups that rows give by name.
type directory struct {
	domain string
	// byName holds canonical IDs by the key of a name, and names holds the reverse.
	byName map[string][]string
	names  map[string]string
	// made holds the new groups whose IDs come from what was typed, with that text for a name.
	made []Group
	// existing holds the canonical IDs of the site's groups.
	existing map[string]bool
	// answers holds what each text of a cell was found to mean.
	answers map[typedGroup]answer
}

type answer struct {
	groups []Group
	err    error
}

// nameKey is equal for names that differ only in letter case, spacing and Unicode normalization.
func nameKey(name string) string {
	return strings.Join(strings.Fields(norm.NFC.String(strings.ToLower(norm.NFC.String(name)))), " ")
}

func newDirectory(rows []client.Row, site Site) (*directory, error) {
	d := &directory{domain: site.Domain, byName: map[string][]string{}, names: map[string]string{}, answers: map[typedGroup]answer{}}
	if !slices.ContainsFunc(rows, func(row client.Row) bool { return isGroupName(row.Group) }) {
		return d, nil
	}
	existing, err := site.Groups()
	if err != nil {
		return nil, err
	}
	d.existing = map[string]bool{}
	for _, g := range existing {
		d.existing[uri.Canonical(g.ID)] = true
		d.add(g)
	}
	// A name that one row gives to a group may stand for that group in any other.
	for _, row := range rows {
		if row.GroupName == "" {
			continue
		}
		if found, err := d.find(row); err == nil {
			d.add(Group{found[0].ID, row.GroupName})
		}
	}
	return d, nil
}

func (d *directory) add(g Group) {
	id, key := uri.Canonical(g.ID), nameKey(g.Name)
	d.names[id] = g.Name
	if key != "" && !slices.Contains(d.byName[key], id) {
		d.byName[key] = append(d.byName[key], id)
	}
}

// find returns the groups that a row means. Each has a Name only if it is new, and is to be given that.
func (d *directory) find(row client.Row) ([]Group, error) {
	typed := typedGroup{row.Group, row.SeveralGroups}
	a, known := d.answers[typed]
	if known {
		return a.groups, a.err
	}
	var names []string
	names, a.err = d.split(typed)
	for _, name := range names {
		g, err := d.findOne(name, row.GroupName != "")
		a.groups, a.err = append(a.groups, g), cmp.Or(a.err, err)
	}
	d.answers[typed] = a
	return a.groups, a.err
}

// split divides a list at its commas, but keeps the commas in the name of a group that exists.
func (d *directory) split(typed typedGroup) ([]string, error) {
	const mostCommas = 3
	parts := trimmed(strings.Split(typed.text, ","))
	if !typed.mayBeSeveral || len(parts) == 0 {
		return []string{typed.text}, nil
	}
	isKnown := func(name string) bool { return len(d.byName[nameKey(name)]) > 0 }
	var names []string
	for len(parts) > 0 {
		length := min(len(parts), mostCommas+1)
		for length > 1 && !isKnown(strings.Join(parts[:length], ", ")) {
			length--
		}
		name := strings.Join(parts[:length], ", ")
		if length > 1 && !slices.ContainsFunc(parts[:length], func(part string) bool { return !isKnown(part) }) {
			return nil, fmt.Errorf("it may be the one group %q, or %d groups; write IDs, or semicolons between the groups", name, length)
		}
		names, parts = append(names, name), parts[length:]
	}
	return names, nil
}

// plainUserPart is a bare ID that is taken as it is. Any other word is a name.
var plainUserPart = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`)

// findOne takes a group's ID or name. If the row names the group too, the text only identifies it.
func (d *directory) findOne(typed string, isNamed bool) (Group, error) {
	if !isGroupName(typed) {
		id, err := uri.Complete(typed, d.domain)
		return Group{ID: id}, err
	}
	typed = norm.NFC.String(strings.TrimSpace(typed))
	named := slices.Clone(d.byName[nameKey(typed)])
	// A single word may also be the user part of an ID.
	for _, user := range []string{typed, strings.ToLower(typed)} {
		id := uri.Canonical("sip:" + user + "@" + d.domain)
		if _, exists := d.names[id]; exists && !slices.Contains(named, id) {
			named = append(named, id)
		}
	}
	switch len(named) {
	case 0:
		return d.derive(typed, isNamed)
	case 1:
		return Group{ID: named[0]}, nil
	}
	return Group{}, fmt.Errorf("it may be %s or %s; write the ID of the one that is meant", named[0], named[1])
}

// derive makes an ID from a name that no group has.
func (d *directory) derive(typed string, isNamed bool) (Group, error) {
	if err := uri.Mangled(typed); err != nil {
		return Group{}, err
	}
	user, name := uri.Slug(typed), typed
	if plainUserPart.MatchString(typed) {
		user, name = typed, ""
	}
	switch {
	case user == "":
		return Group{}, errors.New("it must be a name or an ID, such as Fire Main or sip:fire@example.org")
	case d.domain == "":
		return Group{}, uri.ErrNeedsDomain
	}
	g := Group{ID: uri.Canonical("sip:" + user + "@" + d.domain)} // RFC 3261 wants other scripts escaped
	if err := uri.Check(g.ID); err != nil {
		return g, err
	}
	switch other, exists := d.names[uri.Canonical(g.ID)]; {
	case isNamed || exists && other == "":
	case exists:
		return g, fmt.Errorf("its ID would be %s, which is that of the group named %.80q; write that name if it is meant, or else an ID of its own", g.ID, other)
	default:
		g.Name = name
		d.made = append(d.made, Group{g.ID, typed})
		d.add(g)
	}
	return g, nil
}

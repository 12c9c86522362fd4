package mo

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

func objects() []*object {
	var all []*object
	for _, c := range configurations {
		all = append(all, &c.object)
	}
	// A description calls no feed, so it needs no user's grants.
	return append(all, groupObject(nil, ""))
}

// Objects returns the names that DDF takes.
func Objects() []string {
	var names []string
	for _, o := range objects() {
		names = append(names, o.name)
	}
	return names
}

// DDF returns one description of some of Objects, for a device management server.
func DDF(names ...string) (string, error) {
	var described []*object
	for _, name := range names {
		i := slices.Index(Objects(), name)
		if i < 0 {
			return "", refusal.NotFound.New("there is no object %q; there are %s", name, strings.Join(Objects(), ", "))
		}
		described = append(described, objects()[i])
	}
	var w writer
	return w.tree(func() {
		for _, o := range described {
			o.describe(&w)
		}
	}), nil
}

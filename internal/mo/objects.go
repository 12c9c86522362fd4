package mo

import (
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

func objects() []*object {
	var all []*object
	for _, c := range configurations {
		all = append(all, &c.object)
	}
	// A description calls no feed, so it needs no user's grants.
	return append(all, groupObject(nil))
}

// Objects returns the names that DDF takes.
func Objects() []string {
	var names []string
	for _, o := range objects() {
		names = append(names, o.name)
	}
	return names
}

// DDF returns the description of one of Objects, for a device management server.
func DDF(object string) (string, error) {
	for _, o := range objects() {
		if o.name == object {
			return o.ddf(), nil
		}
	}
	return "", refusal.NotFound.New("there is no object %q; there are %s", object, strings.Join(Objects(), ", "))
}

package mo

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/schema"
)

const interiorFormat = "node"

// format is the type of a leaf, with the conversions to and from its source.
type format struct {
	// name is OMA DM's: chr, int or bool.
	name string
	// holds completes "the node holds …".
	holds string
	// read turns a document's text into a leaf's value, and write does the reverse.
	// Each returns false for what the other side cannot hold.
	read, write func(string) (string, bool)
	// merge picks one of several texts. Without it the first counts.
	merge func(texts []string) string
}

var (
	text    = &format{name: "chr", holds: "text", read: unchanged, write: unchanged}
	boolean = &format{name: "bool", holds: "true or false", read: truth, write: truth}
)

func unchanged(s string) (string, bool) { return s, true }

func truth(s string) (string, bool) {
	return strconv.FormatBool(schema.IsTrue(s)), schema.Boolean.Valid(s)
}

// number is an integer that is the same in the document. The unit may be empty.
func number(low, high int64, unit string) *format {
	within := func(s string) (string, bool) {
		n, err := strconv.ParseInt(s, 10, 64)
		return strconv.FormatInt(n, 10), err == nil && low <= n && n <= high
	}
	holds := strings.TrimSpace(fmt.Sprintf("a whole number from %d to %d %s", low, high, unit))
	return &format{name: "int", holds: holds, read: within, write: within}
}

// seconds is a number of seconds that is an xs:duration in the document.
func seconds(high int64) *format {
	f := number(0, high, "seconds")
	within := f.read
	f.read = func(s string) (string, bool) {
		n, ok := schema.Seconds(s)
		if !ok {
			return "", false
		}
		return within(strconv.FormatFloat(n, 'f', -1, 64)) // which refuses a fraction
	}
	f.write = func(s string) (string, bool) {
		n, ok := within(s)
		return "PT" + n + "S", ok
	}
	return f
}

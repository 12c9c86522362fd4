package promised

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add what is new to the records in testdata/promised; nothing is ever removed")

// Updating reports whether the tests run with -update. Generated pages share the flag with the records.
func Updating() bool { return *update }

const updateCommand = "go test ./api ./cmd/gms ./e2e -run Promised -update"

// Lines are statements that are true of this build.
type Lines []string

// Add adds one line.
func (l *Lines) Add(format string, args ...any) {
	*l = append(*l, strings.TrimSpace(fmt.Sprintf(format, args...)))
}

// Match fails the test unless the lines are those of testdata/promised/NAME.txt.
func (l Lines) Match(t testing.TB, name string) {
	t.Helper()
	if err := l.compare(filepath.Join("testdata", "promised", name+".txt"), *update); err != nil {
		t.Error(err)
	}
}

func (l Lines) compare(file string, addNew bool) error {
	text, err := os.ReadFile(file)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	var problems []error
	if broken := without(recorded, l); len(broken) > 0 {
		problems = append(problems, fmt.Errorf("programs rely on these lines of %s, which are no longer true; make them true again:\n\t%s",
			file, strings.Join(broken, "\n\t")))
	}
	switch fresh := without(l, recorded); {
	case len(fresh) == 0:
	case addNew:
		all := slices.Sorted(slices.Values(slices.Concat(recorded, fresh)))
		problems = append(problems, os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, []byte(strings.Join(all, "\n")+"\n"), 0o644))
	default:
		problems = append(problems, fmt.Errorf("%s lacks these lines; to promise them for good, run `%s`:\n\t%s",
			file, updateCommand, strings.Join(fresh, "\n\t")))
	}
	return errors.Join(problems...)
}

// without returns, sorted and once each, the lines that are not among the others.
func without(lines, others []string) []string {
	left := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	slices.Sort(left)
	return slices.Compact(left)
}

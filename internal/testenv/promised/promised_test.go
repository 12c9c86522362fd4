package promised

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestARecordOnlyGrowsAndOnlyOnRequest(t *testing.T) {
	for name, c := range map[string]struct {
		now          Lines
		update       bool
		says, record string
	}{
		"the same":            {Lines{"c", "a", "a"}, false, "<nil>", "a\nc\n"},
		"one is new":          {Lines{"a", "b", "c"}, false, "-update`:\n\tb$", "a\nc\n"},
		"one is gone":         {Lines{"a"}, false, "no longer true.*\n\tc$", "a\nc\n"},
		"an update adds":      {Lines{"a", "b", "c"}, true, "<nil>", "a\nb\nc\n"},
		"and removes nothing": {Lines{"a", "b"}, true, "no longer true.*\n\tc$", "a\nb\nc\n"},
	} {
		t.Run(name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "record.txt")
			if err := os.WriteFile(file, []byte("a\nc\n"), 0o600); err != nil {
				t.Fatal(err)
			}
			if said := fmt.Sprint(c.now.compare(file, c.update)); !regexp.MustCompile(c.says).MatchString(said) {
				t.Errorf("got %q, want %q", said, c.says)
			}
			if record, err := os.ReadFile(file); err != nil || string(record) != c.record {
				t.Errorf("the record is %q, %v; want %q", record, err, c.record)
			}
		})
	}
}

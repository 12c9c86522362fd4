package deploy

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestUnitIsValidAndHardened(t *testing.T) {
	analyze := testenv.Tool(t, "systemd-analyze")
	// verify wants the program to exist.
	text := strings.Replace(read(t, "systemd/gms.service"), "/usr/local/bin/gms", testenv.Tool(t, "true"), 1)
	unit := filepath.Join(t.TempDir(), "gms.service")
	must(t, os.WriteFile(unit, []byte(text), 0o644))

	// A misspelt setting is only a warning.
	if out, err := exec.Command(analyze, "verify", unit).CombinedOutput(); err != nil || strings.Contains(string(out), "gms.service") {
		t.Errorf("verify: %v\n%s", err, out)
	}
	// An exposure of at most 2.0 out of 10.
	run(t, ".", nil, analyze, "security", "--offline=true", "--threshold=20", unit)
}

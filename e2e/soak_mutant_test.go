//go:build unix

package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWithoutTheReadBarrierTheHistoryIsNotLinearizable(t *testing.T) {
	t.Parallel()
	t.Run("as built", func(t *testing.T) {
		t.Parallel()
		must(t, checkLinearizable(readWhileCutOff(t, binary), os.TempDir()))
	})
	t.Run("without the barrier", func(t *testing.T) {
		t.Parallel()
		mutant, folder := buildMutant(t, "../internal/replica/replica.go", "err := r.barrier.wait(ctx)", "err := error(nil)"), t.TempDir()
		err := checkLinearizable(readWhileCutOff(t, mutant), folder)
		if !errors.Is(err, errNotLinearizable) {
			t.Fatalf("the check gave %v, and must find the stale read", err)
		}
		if pages, _ := filepath.Glob(filepath.Join(folder, "*.html")); len(pages) != 1 || !strings.Contains(err.Error(), pages[0]) {
			t.Errorf("%q does not lead to the visualization among %v", err, pages)
		}
	})
}

// readWhileCutOff has a program serve a cached group that another replica has just
// renamed. Its way to the database is stalled, so it cannot have heard of that.
func readWhileCutOff(t *testing.T, program string) []soakOperation {
	site := soakSiteOnPostgres(t, []string{plainBinary, program})
	cutOff := site.replicas[1]

	var history soakHistory
	writer, reader := site.client(t, 0, site.replicas[0], &history), site.client(t, 1, cutOff, &history)
	reader.create(t, 0) // a replica caches what it writes
	cutOff.back.stall()
	if result := writer.perform(writer.patient, soakRequest{verb: soakRename}); !result.succeeded() {
		t.Fatalf("renaming: %+v", result)
	}
	reader.perform(reader.patient, soakRequest{verb: soakRead})
	cutOff.back.resume()
	eventually(t, "the replica reads again", func() bool { return reader.perform(reader.patient, soakRequest{verb: soakRead}).succeeded() })
	return history.all()
}

// buildMutant builds gms with one piece of a source file replaced.
func buildMutant(t *testing.T, file, text, replacement string) string {
	t.Helper()
	file, err := filepath.Abs(file)
	must(t, err)
	source, err := os.ReadFile(file)
	must(t, err)
	if n := strings.Count(string(source), text); n != 1 {
		t.Fatalf("%s holds %q %d times, and the mutant needs it once", file, text, n)
	}
	dir := t.TempDir()
	mutated := writeFile(t, dir, "mutated.go", strings.Replace(string(source), text, replacement, 1))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {file: mutated}})
	must(t, err)

	program := filepath.Join(dir, "gms")
	must(t, compilePlain(program, "-overlay", writeFile(t, dir, "overlay.json", string(overlay))))
	return program
}

package e2e

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestLintReportsEveryProblemInOrder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "fire.xml", group{
		id: fire, list: entries(userA, userA), rules: rule("r", "", join, "allow-MCPTT-emergency-cal"),
		settings: setting("on-network-group-priority", "high"),
	}.String())
	gms(dir, "lint", ".").exitsSaying(t, 1, "fire.xml:7:", "Duplicate entry", "fire.xml:8:", "warning: unknown element",
		"did you mean allow-MCPTT-emergency-call?", "fire.xml:9:1: ", "from 0 to 255", "1 file: 2 errors, 1 warning")
	gms(dir, "lint", "gone.xml", "fire.xml").exitsSaying(t, 1, "gone.xml: ", "fire.xml:7:")
}

func TestLintFixRewritesOnceAndKeepsTheRest(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	right := group{id: fire, list: "<!-- day -->" + entries(userA), rules: rule("r", "", join), settings: setting("on-network-hang-timer", "PT30S")}.String()
	wrong := strings.NewReplacer("<entry", "<rl:entry", "PT30S", "30", " id=", " cp:id=").Replace(right)
	path := writeFile(t, dir, "fire.xml", wrong)
	gms(dir, "lint", "fire.xml").exitsSaying(t, 0, "3 warnings; gms lint --fix corrects 3")
	gms(dir, "lint", "--strict", "fire.xml").exitsSaying(t, 1, "3 warnings")

	writeFile(t, dir, "fire.xml", "\n\n"+wrong)
	must(t, os.Chmod(path, 0o640))
	gms(dir, "lint", "fire.xml").exitsSaying(t, 1, "fire.xml:1:1: blank lines")
	gms(dir, "lint", "--fix", "--strict", "fire.xml").exitsSaying(t, 0, "fixed: renamed rl:entry to entry", "0 errors, 0 warnings")
	if text, err := os.ReadFile(path); err != nil || string(text) != right {
		t.Errorf("got %s, %v", text, err)
	}
	first, err := os.Stat(path)
	must(t, err)
	if runtime.GOOS != "windows" && first.Mode().Perm() != 0o640 {
		t.Errorf("the mode became %v", first.Mode())
	}
	gms(dir, "lint", "--fix", "fire.xml").exitsSaying(t, 0, "0 warnings")
	if second, err := os.Stat(path); err != nil || !os.SameFile(first, second) {
		t.Errorf("the second run replaced the file: %v", err)
	}
}

func TestLintFollowsLinkedFoldersAsImportDoes(t *testing.T) {
	t.Parallel()
	dir, elsewhere := t.TempDir(), t.TempDir()
	writeFile(t, elsewhere, "broken.xml", "<group>\r\r<a></group>")
	must(t, os.Symlink(elsewhere, filepath.Join(dir, "linked")))
	must(t, os.Symlink(dir, filepath.Join(elsewhere, "circle")))
	gms(dir, "lint", ".").exitsSaying(t, 1, "broken.xml:3:", "1 file: 1 error")
}

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// TestTheTutorialWorks follows the page from top to bottom. An sh block starts a program that keeps
// running, a text block is what the latest such program prints next, and a console block holds
// commands with their output. Only the ports and the pause between notifications differ from the page.
func TestTheTutorialWorks(t *testing.T) {
	t.Parallel()
	bash, dir := testenv.Tool(t, "bash"), t.TempDir()
	testenv.Tool(t, "curl")
	docs, err := filepath.Abs("../docs")
	must(t, err)
	must(t, os.Symlink(docs, filepath.Join(dir, "docs")))
	text, err := os.ReadFile(filepath.Join(docs, "tutorial.md"))
	must(t, err)
	httpAddress := reserveAddress(t)
	page := strings.NewReplacer("127.0.0.1:8080", httpAddress, "127.0.0.1:5060", reserveAddress(t)).Replace(string(text))

	shell := func(script string) *exec.Cmd {
		cmd := command(t.Context(), dir, bash, "-c", script)
		cmd.Env = append(cmd.Env, "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH"), "GMS_LISTEN="+httpAddress, "GMS_NOTIFY_INTERVAL=1ms")
		return cmd
	}

	var running *process
	var alreadyRead int
	for _, block := range regexp.MustCompile("(?s)```(\\w*)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		switch language, content := block[1], block[2]; language {
		case "sh":
			running, alreadyRead = spawn(t, shell("exec "+content)), 0
			running.await(t, "it prints a line", func() bool { return strings.Contains(running.stdout.String(), "\n") })
		case "text":
			want := regexp.MustCompile(outputPattern(content))
			unread := func() string { return running.stdout.String()[alreadyRead:] }
			running.await(t, "it prints "+content, func() bool { return want.MatchString(unread()) })
			alreadyRead += want.FindStringIndex(unread())[1]
		case "console":
			followTranscript(t, content, shell)
		default:
			t.Fatalf("cannot follow the block %s", block[0])
		}
	}
	if alreadyRead == 0 {
		t.Error("the tutorial shows no NOTIFY")
	}
}

// followTranscript runs each command that follows a "$ ", and compares its output with the lines below it.
func followTranscript(t *testing.T, transcript string, shell func(script string) *exec.Cmd) {
	t.Helper()
	for _, step := range strings.Split("\n"+strings.ReplaceAll(transcript, "\\\n", ""), "\n$ ")[1:] {
		script, want, _ := strings.Cut(step, "\n")
		wantCode := 0
		if strings.HasPrefix(want, "No:") {
			wantCode = 1
		}
		got := finish(shell(script))
		if got.code != wantCode || !regexp.MustCompile("^"+outputPattern(want)+"$").MatchString(strings.TrimSpace(got.stdout)) {
			t.Fatalf("%s\ngave %+v\nbut the tutorial shows\n%s", script, got, want)
		}
	}
}

// outputPattern matches output as the page shows it: "…" is any text, and white space may differ.
func outputPattern(shown string) string {
	pattern := strings.Join(strings.Fields(regexp.QuoteMeta(shown)), `\s*`)
	return strings.ReplaceAll(pattern, "…", "(?s:.*?)")
}

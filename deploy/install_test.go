package deploy

import (
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// checkDemo serves the demo from an empty folder, and fetches a group as its member.
func checkDemo(t *testing.T, binary string) {
	t.Helper()
	dir := t.TempDir()
	output, err := os.Create(filepath.Join(dir, "output"))
	must(t, err)
	server := exec.CommandContext(t.Context(), binary, "serve", "--demo", "--listen", "127.0.0.1:0")
	server.Dir, server.Stdout, server.Stderr = dir, output, output
	must(t, server.Start())
	t.Cleanup(func() {
		_ = server.Wait() // killed with the test's context
		must(t, output.Close())
		if t.Failed() {
			t.Log(read(t, output.Name()))
		}
	})

	var printed []string
	address := regexp.MustCompile(`GROUP=(http://[^/]+)/`)
	eventually(t, "the demo's commands", func() bool {
		printed = address.FindStringSubmatch(read(t, output.Name()))
		return printed != nil
	})
	member := bearer(printed[1], run(t, dir, nil, binary, "token", "--user", userA))
	if group := member.expect(t, http.StatusOK, http.MethodGet, byID, ""); !strings.Contains(group, groupA) {
		t.Errorf("the member got %s", group)
	}
}

func TestBinaryFromAnArchiveRunsTheDemo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run(t, "..", nil, testenv.Tool(t, "make"), "dist", "VERSION=v1.2.3", "DIST="+dir, "TARGETS="+runtime.GOOS+"/"+runtime.GOARCH)
	name := "gms_v1.2.3_" + runtime.GOOS + "_" + runtime.GOARCH
	if got := run(t, dir, []string{"LC_ALL=C"}, testenv.Tool(t, "sha256sum"), "-c", "SHA256SUMS"); got != name+".tar.gz: OK" {
		t.Errorf("the checksums gave %q", got)
	}
	run(t, dir, nil, "tar", "-xzf", name+".tar.gz")
	binary := filepath.Join(dir, name, "gms")
	if got := run(t, dir, nil, binary, "version"); !strings.HasPrefix(got, "gms v1.2.3 ") {
		t.Errorf("the version is %q", got)
	}
	checkDemo(t, binary)
	checkManual(t, filepath.Join(dir, name))
}

// checkManual looks in an unpacked archive for every page of the source, and for every file that a page links to or shows.
func checkManual(t *testing.T, archive string) {
	t.Helper()
	link := regexp.MustCompile(`\]\(([^):#]+)[)#]`)
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md"} {
		pages, err := fs.Glob(os.DirFS(".."), pattern)
		if err != nil || len(pages) == 0 {
			t.Fatalf("%s matches %v: %v", pattern, pages, err)
		}
		for _, page := range pages {
			for _, found := range link.FindAllStringSubmatch(read(t, filepath.Join(archive, page)), -1) {
				if _, err := os.Stat(filepath.Join(archive, filepath.Dir(page), found[1])); err != nil {
					t.Errorf("a link of %s is broken in the archive: %v", page, err)
				}
			}
		}
	}
}

func TestBinaryFromAGitURLRunsTheDemo(t *testing.T) {
	t.Parallel()
	const module = "github.com/mcx-gms/gms"
	git, dir := testenv.Tool(t, "git"), t.TempDir()
	// A repository of its own, since Go cannot fetch from a shallow clone.
	source := t.TempDir()
	run(t, "..", nil, git, "archive", "-o", filepath.Join(dir, "source.tar"), "HEAD")
	run(t, source, nil, "tar", "-xf", filepath.Join(dir, "source.tar"))
	run(t, source, nil, git, "init", "-q")
	run(t, source, nil, git, "add", "-f", ".")
	run(t, source, nil, git, "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false", "commit", "-qm", "Source")

	// The real module cache serves as the proxy, and so never holds this made-up version.
	cache := run(t, ".", nil, "go", "env", "GOMODCACHE")
	run(t, dir, []string{
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + source + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
		"GIT_ALLOW_PROTOCOL=file", "GOPRIVATE=" + module, "GONOPROXY=" + module, "GOSUMDB=off",
		"GOPROXY=file://" + filepath.Join(cache, "cache", "download"), "GOMODCACHE=" + filepath.Join(dir, "modules"),
		"GOFLAGS=-trimpath -modcacherw", "CGO_ENABLED=0", "GOBIN=" + dir,
	}, "go", "install", module+"/cmd/gms@"+run(t, source, nil, git, "rev-parse", "HEAD"))
	checkDemo(t, filepath.Join(dir, "gms"))
}

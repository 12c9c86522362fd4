package gmstest_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/moby/moby/api/types/container"
	"github.com/testcontainers/testcontainers-go"

	"github.com/mcx-gms/gms/api/gmstest"
	"github.com/mcx-gms/gms/internal/testenv"
)

func TestImageIsSmallAndRunsUnprivilegedOnAReadOnlyRoot(t *testing.T) {
	t.Parallel()
	gms := run(t, gmstest.WithDemo(), testcontainers.WithHostConfigModifier(func(config *container.HostConfig) {
		config.ReadonlyRootfs, config.CapDrop = true, []string{"ALL"}
	}))
	ctx := t.Context()
	out, err := exec.Command("docker", "image", "inspect", "--format", "{{.Size}}", testenv.Image(t)).Output()
	must(t, err)
	if size, err := strconv.Atoi(strings.TrimSpace(string(out))); err != nil || size >= 40e6 {
		t.Errorf("the image has %s bytes, want under 40 MB", out)
	}
	inspected, err := gms.Inspect(ctx)
	must(t, err)
	if user := inspected.Config.User; user != "65532:65532" {
		t.Errorf("the user is %q", user)
	}
	if code, _, err := gms.Exec(ctx, inspected.Config.Healthcheck.Test[1:]); code != 0 || err != nil {
		t.Errorf("the health check gives %d, %v", code, err)
	}
	file, err := gms.CopyFileFromContainer(ctx, "/etc/ssl/certs/ca-certificates.crt")
	must(t, err)
	defer file.Close()
	if roots, err := io.ReadAll(file); err != nil || !strings.Contains(string(roots), "BEGIN CERTIFICATE") {
		t.Errorf("no CA roots: %v", err)
	}

	admin := as(t, gms, gmstest.Admin, gmstest.RoleAdmin)
	must(t, admin.DeleteGroup(ctx, gmstest.GroupA))
	left := len(documents(t, admin))
	must(t, gms.Stop(ctx, nil))
	if state, err := gms.State(ctx); err != nil || state.ExitCode != 0 {
		t.Errorf("stopping gives %+v, %v", state, err)
	}
	must(t, gms.Start(ctx))
	if got := len(documents(t, admin)); got != left {
		t.Errorf("after a restart there are %d documents, want %d", got, left)
	}
}

func TestTheStepsForOtherLanguagesWork(t *testing.T) {
	t.Parallel()
	image, dir := testenv.Image(t), t.TempDir()
	testenv.Tool(t, "curl")
	page, err := os.ReadFile("../../docs/guides/testcontainers.md")
	must(t, err)
	steps := regexp.MustCompile("(?s)## Other languages.*?```sh\n(.*?)```").FindSubmatch(page)
	if steps == nil {
		t.Fatal("the page has no steps")
	}
	must(t, os.CopyFS(filepath.Join(dir, "groups"), os.DirFS("testdata/load")))
	script := `trap '[ -z "$id" ] || docker rm -fv "$id" >/dev/null 2>&1 || true' EXIT; id=; chmod -R a+rX groups` + "\n" +
		strings.ReplaceAll(string(steps[1]), "gms:dev", image)
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "Ann Lee") {
		t.Errorf("the steps give %v\n%s", err, out)
	}
}

package gmstest_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/testcontainers/testcontainers-go"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/api/gmstest"
	"github.com/mcx-gms/gms/internal/testenv"
)

const fire, police = "sip:fire@example.org", "sip:police@example.org"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, opts ...testcontainers.ContainerCustomizer) *gmstest.Container {
	t.Helper()
	gms, err := gmstest.Run(t.Context(), testenv.Image(t), opts...)
	testcontainers.CleanupContainer(t, gms)
	must(t, err)
	return gms
}

func as(t *testing.T, gms *gmstest.Container, user string, roles ...gmstest.Role) *client.Client {
	t.Helper()
	c, err := gms.Client(t.Context(), user, roles...)
	must(t, err)
	return c
}

func documents(t *testing.T, admin *client.Client) []client.DocumentText {
	t.Helper()
	snapshot, err := admin.Export(t.Context())
	must(t, err)
	return snapshot.Documents
}

func TestResetReturnsToTheLoadedState(t *testing.T) {
	t.Parallel()
	gms := run(t, gmstest.WithDemo(), gmstest.WithPostgres(testenv.PostgresImage(t)),
		gmstest.WithRoster("testdata/load/crews.csv"), gmstest.WithDocuments("testdata/load/police.xml"))
	ctx, admin := t.Context(), as(t, gms, gmstest.Admin, gmstest.RoleAdmin)
	loaded := documents(t, admin)
	if _, err := gms.CopyFileFromContainer(ctx, "/data/gms.db"); err == nil {
		t.Error("the server uses SQLite")
	}

	const extra = "sip:extra@example.org"
	must(t, admin.DeleteGroup(ctx, fire))
	must(t, admin.DeleteGroup(ctx, police))
	for _, g := range []client.NewGroup{
		{ID: fire, Owner: gmstest.UserB},
		{ID: extra},
		{ID: "sip:incident@example.org", Constituents: []string{extra, gmstest.GroupA}},
	} {
		_, _, err := admin.CreateGroup(ctx, g)
		must(t, err)
	}
	_, err := admin.RemoveMember(ctx, gmstest.GroupD, gmstest.UserA)
	must(t, err)
	lists := client.ListsAddress(gmstest.Admin)
	_, err = admin.Put(ctx, lists, client.Document{Body: `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list name="crew"/></resource-lists>`})
	must(t, err)
	_, err = admin.Put(ctx, client.NodeAddress(client.GroupAddress(gmstest.GroupD), "group/list-service/list/external"),
		client.Document{Body: `<external anchor="` + gms.XCAPRoot() + "/" + client.NodeAddress(lists, `resource-lists/list[@name="crew"]`) + `"/>`})
	must(t, err)

	for range 2 {
		must(t, gms.Reset(ctx))
		if got := documents(t, admin); !slices.Equal(got, loaded) {
			t.Fatalf("after Reset the documents are %v", got)
		}
	}
}

func TestParallelContainersDoNotMeet(t *testing.T) {
	t.Parallel()
	ctx, loaded, empty := t.Context(), run(t, gmstest.WithDocuments("testdata/load")), run(t, gmstest.WithStrict())
	if got := documents(t, as(t, loaded, gmstest.Admin, gmstest.RoleAdmin)); len(got) != 2 {
		t.Errorf("the folder gave %v", got)
	}
	token, err := loaded.Token(ctx, gmstest.Admin, gmstest.RoleAdmin)
	must(t, err)
	if _, err := client.New(empty.URL(), token).Export(ctx); !errors.Is(err, client.ErrUnauthorized) {
		t.Errorf("the other container's token gives %v", err)
	}
	if _, err := loaded.Token(ctx, "ann"); err == nil || !strings.Contains(err.Error(), "--user") {
		t.Errorf("a user that is no URI gives %v", err)
	}

	admin := as(t, empty, gmstest.Admin, gmstest.RoleAdmin)
	loose := client.Document{Body: `<group xmlns="urn:oma:xml:poc:list-service"><list-service uri="sip:x@example.org"><list><entry uri="sip:bo@example.org"><display-name>Bo</display-name></entry></list></list-service></group>`}
	address := client.UserAddress(client.GroupsAUID, gmstest.Admin, "x")
	_, err = as(t, loaded, gmstest.Admin).Put(ctx, address, loose)
	must(t, err)
	if _, err := admin.Put(ctx, address, loose); !errors.Is(err, client.ErrConflict) {
		t.Errorf("in strict mode, a display name in the wrong namespace gives %v", err)
	}
	_, _, err = admin.CreateGroup(ctx, client.NewGroup{ID: fire})
	must(t, err)
	must(t, empty.Reset(ctx))
	if got := documents(t, admin); len(got) != 0 {
		t.Errorf("after Reset the empty server has %v", got)
	}
}

func TestRunSaysWhyAFileWasRefused(t *testing.T) {
	t.Parallel()
	roster := filepath.Join(t.TempDir(), "bad.csv")
	must(t, os.WriteFile(roster, []byte("group,member\n"+fire+",Ann Lee\n"), 0o600))
	for path, want := range map[string]string{roster: "bad.csv:2", "missing.csv": "missing.csv", "doc.go": "must end in"} {
		gms, err := gmstest.Run(t.Context(), testenv.Image(t), gmstest.WithRoster(path))
		testcontainers.CleanupContainer(t, gms)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q in it", path, err, want)
		}
		if started := path == roster; started != (gms != nil) {
			t.Errorf("%s gives the container %v; want one exactly if it was started", path, gms)
		}
	}
}

func TestAModuleOutsideTheRepositoryPasses(t *testing.T) {
	t.Parallel()
	image, dir := testenv.Image(t), t.TempDir()
	root, err := filepath.Abs("../..")
	must(t, err)
	must(t, os.CopyFS(dir, os.DirFS("testdata/outside")))
	// With this module's own requirements, the module cache has all that is needed.
	requirements, err := os.ReadFile("../../go.mod")
	must(t, err)
	sums, err := os.ReadFile("../../go.sum")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "go.mod"), requirements, 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o600))
	const module = "github.com/mcx-gms/gms"
	for _, args := range [][]string{
		{"mod", "edit", "-module=example.org/outside", "-require=" + module + "@v0.0.0", "-replace=" + module + "=" + root},
		append([]string{"test", "-count=1", "-vet=off"}, buildFlags()...),
	} {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off", "IMAGE="+image)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, out)
		}
	}
}

// buildFlags match this test's, so that the outside module finds its packages compiled.
func buildFlags() []string {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return []string{"-race"}
	}
	return nil
}

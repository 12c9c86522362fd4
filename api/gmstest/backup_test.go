package gmstest_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestTheBackupStepsForTheImageWork(t *testing.T) {
	t.Parallel()
	image := testenv.Image(t)
	page, err := os.ReadFile("../../docs/guides/backup.md")
	must(t, err)
	steps := regexp.MustCompile("(?s)## SQLite in the image.*?```sh\n(.*?)```.*?```sh\n(.*?)```").FindSubmatch(page)
	if steps == nil {
		t.Fatal("the page has no steps")
	}
	cmd := exec.Command("sh", "-ec", `
trap 'docker rm -fv $GMS $NEW >/dev/null 2>&1 || true' EXIT
ready() { for try in $(seq 200); do docker exec "$1" gms health >/dev/null 2>&1 && return; sleep 0.1; done; docker logs "$1"; false; }
GMS=$(docker run -d --read-only --network none "$IMAGE" serve --demo)
NEW=$(docker create --read-only --network none "$IMAGE")
ready "$GMS"
token=$(docker exec "$GMS" gms token --user sip:admin@example.org --role admin)
docker exec "$GMS" gms group create sip:before@example.org >/dev/null
`+string(steps[1])+string(steps[2])+`
ready "$NEW"
docker exec "$NEW" gms group create sip:after@example.org >/dev/null
docker exec "$NEW" gms group list --token "$token"`)
	cmd.Dir, cmd.Env = t.TempDir(), append(cmd.Environ(), "IMAGE="+image)
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "sip:before@") || !strings.Contains(string(out), "sip:after@") {
		t.Errorf("the steps give %v\n%s", err, out)
	}
}

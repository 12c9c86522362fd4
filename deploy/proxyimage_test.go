package deploy

import (
	"crypto/rand"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

const proxyDockerfile = `FROM scratch
COPY root /
USER 99:99
CMD ["/haproxy", "-W", "-db", "-f", "/usr/local/etc/haproxy/haproxy.cfg"]
`

// proxyImage packs the installed HAProxy so that it starts as the official image does.
func proxyImage(t *testing.T) string {
	t.Helper()
	binary, err := exec.LookPath("/usr/sbin/haproxy")
	if err != nil {
		binary = testenv.Tool(t, "haproxy")
	}
	dir := t.TempDir()
	root := filepath.Join(dir, "root")
	must(t, os.Mkdir(root, 0o755))
	libraries := regexp.MustCompile(`/\S+`).FindAllString(run(t, dir, nil, "ldd", binary), -1)
	run(t, dir, nil, "cp", append([]string{"-L", "--parents", "-t", root}, libraries...)...)
	run(t, dir, nil, "cp", binary, root)
	must(t, os.WriteFile(filepath.Join(dir, "Dockerfile"), []byte(proxyDockerfile), 0o644))

	image := "gms-test-haproxy:" + strings.ToLower(rand.Text())
	run(t, dir, nil, "docker", "build", "-q", "-t", image, ".")
	t.Cleanup(func() { run(t, ".", nil, "docker", "rmi", image) })
	return image
}

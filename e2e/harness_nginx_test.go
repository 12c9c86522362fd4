package e2e

import (
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// nginx also looks where Debian puts it, which is on root's PATH only.
func nginx(t *testing.T) string {
	t.Helper()
	if path, err := exec.LookPath("/usr/sbin/nginx"); err == nil {
		return path
	}
	return testenv.Tool(t, "nginx")
}

// nginxMain stands in for the system's nginx.conf. It runs one process, which keeps every file in the test's folder.
const nginxMain = `
daemon off;
master_process off;
pid nginx.pid;
error_log stderr warn;
events {}
http {
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    include gms.conf;
}
`

// What nginx does about compression: as shipped, or what other proxies do, which compress every answer themselves and weaken its ETag.
const (
	leaveCompressionToGMS = "gzip off;"
	compressEverything    = `gzip on; gzip_types application/json application/vnd.oma.poc.groups+xml; proxy_set_header Accept-Encoding "";`
)

// behindNginx starts nginx with deploy/nginx/gms.conf, of which only the two addresses and the compression are changed.
// It returns the server as HTTP clients see it through nginx; they accept gzip. Ask s itself for its log and its SIP address.
func (s *server) behindNginx(t *testing.T, compression string) *server {
	t.Helper()
	shipped, err := os.ReadFile("../deploy/nginx/gms.conf")
	must(t, err)
	site, address := string(shipped), reserveAddress(t)
	for shippedLine, testLine := range map[string]string{
		"server 127.0.0.1:8080;": "server " + strings.TrimPrefix(s.url, "http://") + ";",
		"listen 127.0.0.1:8000;": "listen " + address + ";",
		leaveCompressionToGMS:    compression,
	} {
		if !strings.Contains(site, shippedLine) {
			t.Fatalf("deploy/nginx/gms.conf lacks %q", shippedLine)
		}
		site = strings.Replace(site, shippedLine, testLine, 1)
	}
	dir := t.TempDir()
	writeFile(t, dir, "gms.conf", site)
	p := spawn(t, command(t.Context(), dir, nginx(t), "-p", dir, "-c", writeFile(t, dir, "nginx.conf", nginxMain)))
	p.await(t, "nginx listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})

	proxied := &server{deployment: s.deployment, url: "http://" + address, transport: &http.Transport{}, cmd: s.cmd, exited: s.exited}
	t.Cleanup(proxied.transport.CloseIdleConnections)
	return proxied
}

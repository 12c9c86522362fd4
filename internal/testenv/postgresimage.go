package testenv

import (
	"archive/tar"
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

//go:embed postgresimage.sh
var postgresEntrypoint string

var databaseImage image

// PostgresImage returns the tag of an image made from the machine's Debian
// PostgreSQL. Like the official one it takes POSTGRES_PASSWORD, POSTGRES_PASSWORD_FILE,
// POSTGRES_USER and POSTGRES_DB, and has sh, psql and pg_isready.
func PostgresImage(t testing.TB) string {
	t.Helper()
	Docker(t)
	bin, _ := postgresBinaries()
	installed, err := os.Stat(filepath.Join(bin, "postgres"))
	if err != nil || !strings.HasPrefix(bin, "/usr/lib/postgresql/") {
		skip(t, "Debian's postgresql package")
	}
	home := filepath.Dir(bin)
	programs := []string{"/bin/sh", home + "/lib/plpgsql.so", home + "/lib/dict_snowball.so"}
	for _, name := range []string{"postgres", "initdb", "pg_isready", "psql"} {
		programs = append(programs, filepath.Join(bin, name))
	}
	for _, name := range []string{"cat", "chown", "id", "locale", "mkdir", "setpriv"} {
		programs = append(programs, Tool(t, name))
	}
	tag := "gms-test-postgres:" + digest(fmt.Sprint(programs, installed.ModTime().Unix(), postgresEntrypoint))
	return databaseImage.ensure(t, tag, func() error {
		if imageID(tag) != "" {
			return nil
		}
		root, err := postgresRoot(programs, "/usr/share/postgresql/"+filepath.Base(home))
		if err != nil {
			return err
		}
		cmd := exec.Command("docker", "import",
			"-c", "ENV PATH="+bin+":/usr/bin:/bin PGDATA=/var/lib/postgresql/data",
			"-c", "VOLUME /var/lib/postgresql/data", "-c", "EXPOSE 5432", "-c", "WORKDIR /",
			"-c", `ENTRYPOINT ["/entrypoint"]`, "-c", `CMD ["postgres"]`, "-", tag)
		cmd.Stdin = root
		_, err = output(cmd)
		return err
	})
}

// postgresRoot archives the programs, their libraries and the server's shared files.
func postgresRoot(programs []string, share string) (*bytes.Buffer, error) {
	libraries, err := output(exec.Command("ldd", programs...))
	if err != nil {
		return nil, err
	}
	files := append(slices.Clone(programs), "/usr/share/zoneinfo/UTC")
	for _, found := range regexp.MustCompile(`(/\S+) \(0x`).FindAllStringSubmatch(libraries, -1) {
		files = append(files, found[1])
	}
	err = filepath.WalkDir(share, func(path string, _ fs.DirEntry, err error) error {
		if info, missing := os.Stat(path); missing == nil && info.Mode().IsRegular() && !strings.Contains(path, "/man/") {
			files = append(files, path)
		}
		return err
	})
	slices.Sort(files)

	var root bytes.Buffer
	archive := tar.NewWriter(&root)
	add := func(path string, mode int64, content []byte) {
		header := archive.WriteHeader(&tar.Header{Name: path[1:], Mode: mode, Size: int64(len(content))})
		_, body := archive.Write(content)
		err = errors.Join(err, header, body)
	}
	for _, path := range slices.Compact(files) {
		content, unread := os.ReadFile(path)
		err = errors.Join(err, unread)
		add(path, 0o755, content)
	}
	add("/entrypoint", 0o755, []byte(postgresEntrypoint))
	add("/etc/passwd", 0o644, []byte("root:x:0:0::/:/bin/sh\npostgres:x:999:999::/var/lib/postgresql:/bin/sh\n"))
	add("/etc/group", 0o644, []byte("root:x:0:\npostgres:x:999:\n"))
	for _, dir := range []string{"/tmp/", "/var/run/postgresql/"} {
		add(dir, 0o1777, nil)
	}
	for _, dir := range []string{"/var/", "/var/run/", "/var/lib/", "/var/lib/postgresql/"} {
		add(dir, 0o755, nil)
	}
	return &root, errors.Join(err, archive.Close())
}

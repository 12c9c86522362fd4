package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Main runs a package's tests, stops whatever they started, and exits.
// Call it from TestMain.
func Main(m *testing.M) {
	os.Exit(Run(m))
}

// Run is Main for a TestMain that has more to clean up: it returns the exit code.
func Run(m *testing.M) int {
	code := m.Run()
	if err := shared.stop(); err != nil {
		fmt.Fprintln(os.Stderr, "stopping PostgreSQL:", err)
		return 1
	}
	return code
}

// SkipsFail reports whether every test must run, as in CI.
func SkipsFail() bool {
	return os.Getenv("GMS_TEST_NO_SKIP") == "1"
}

func skip(t testing.TB, missing string) {
	t.Helper()
	if SkipsFail() {
		t.Fatalf("needs %s, and GMS_TEST_NO_SKIP=1 forbids a skip", missing)
	}
	t.Skipf("needs %s", missing)
}

// Tool returns the path of a program, or skips the test.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		skip(t, name+" on the PATH")
	}
	return path
}

// WithoutShared is the reason for the one skip that GMS_TEST_WITHOUT_SHARED=1 allows, even with GMS_TEST_NO_SKIP=1.
const WithoutShared = "needs the references folder, which this run is without"

// Shared returns the path of rel in the references folder, or skips the test.
// The folder is GMS_TEST_SHARED, else ../shared beside the module root.
func Shared(t testing.TB, rel string) string {
	t.Helper()
	dir := os.Getenv("GMS_TEST_SHARED")
	if dir == "" {
		dir = filepath.Join("..", "shared")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(moduleRoot(t), dir)
	}
	if _, err := os.Stat(dir); err != nil {
		if os.Getenv("GMS_TEST_WITHOUT_SHARED") == "1" {
			t.Skip(WithoutShared)
		}
		skip(t, "the references folder (../shared, or GMS_TEST_SHARED)")
	}
	path := filepath.Join(dir, filepath.FromSlash(rel))
	if _, err := os.Stat(path); err != nil {
		skip(t, rel+" in the references folder")
	}
	return path
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}

// ValidateXML fails the test unless body is valid against a schema of
// spec/xsd in the references folder, such as "xcap-error.xsd".
func ValidateXML(t testing.TB, xsdName, body string) {
	t.Helper()
	schema := Shared(t, "spec/xsd/"+xsdName)
	cmd := exec.Command(Tool(t, "xmllint"), "--nonet", "--noout", "--schema", filepath.Base(schema), "-")
	cmd.Dir = filepath.Dir(schema)
	cmd.Env = append(cmd.Environ(), "XML_CATALOG_FILES=catalog.xml")
	cmd.Stdin = strings.NewReader(body)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("not valid against %s: %v\n%s\n%s", xsdName, err, out, body)
	}
}

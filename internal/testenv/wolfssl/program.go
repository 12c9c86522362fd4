package wolfssl

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

//go:embed testdata/oracle.c
var source []byte

var errMissing = errors.New("needs wolfSSL with SAKKE and ECCSI (libwolfssl-dev)")

var compileOnce = sync.OnceValues(compile)

// program returns the path of the compiled program, or skips the test.
func program(t testing.TB) string {
	t.Helper()
	testenv.Tool(t, "gcc")
	path, err := compileOnce()
	if errors.Is(err, errMissing) && !testenv.SkipsFail() {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// compile keeps the program in the user's cache, since it must outlive the test that first needs it.
func compile() (path string, err error) {
	const probe = `#include <wolfssl/options.h>
#if !defined(WOLFCRYPT_HAVE_SAKKE) || !defined(WOLFCRYPT_HAVE_ECCSI)
#error
#endif`
	if _, err := gcc([]byte(probe), "-E"); err != nil {
		return "", errMissing
	}
	// With the headers expanded, the name changes when wolfSSL does.
	expanded, err := gcc(source, "-E")
	if err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	path = filepath.Join(cache, "gms-test", fmt.Sprintf("wolfssl-%x", sha256.Sum256(expanded)))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	// Another package's tests may be compiling it too.
	partial := path + "." + rand.Text()
	if _, err := gcc(source, "-O2", "-o", partial, "-lwolfssl"); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}

func gcc(input []byte, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command("gcc", append([]string{"-x", "c", "-"}, args...)...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("gcc: %w\n%s", err, &stderr)
	}
	return out, nil
}

package auth

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

func TestRacersCreateOnePrivateKey(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "data")
	keys := make([]*Key, 16)
	var racers sync.WaitGroup
	for i := range keys {
		racers.Go(func() { keys[i] = must(OpenKey(dir)) })
	}
	racers.Wait()
	kept := must(OpenKey(dir))
	for i, key := range keys {
		if !key.private.Equal(kept.private) {
			t.Errorf("racer %d has another key than the one kept", i)
		}
	}
	if files := must(os.ReadDir(dir)); len(files) != 1 {
		t.Errorf("the directory holds %v; want the key alone", files)
	}
	for path, want := range map[string]fs.FileMode{dir: 0o700, filepath.Join(dir, "token-key.pem"): 0o600} {
		if got := must(os.Stat(path)).Mode().Perm(); got != want {
			t.Errorf("%s has mode %o; want %o", path, got, want)
		}
	}
}

func TestDamagedKeyIsReportedAndKept(t *testing.T) {
	encode := func(curve elliptic.Curve) []byte {
		der := must(x509.MarshalPKCS8PrivateKey(must(ecdsa.GenerateKey(curve, rand.Reader))))
		return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})
	}
	for name, text := range map[string][]byte{
		"empty":         {},
		"cut short":     encode(elliptic.P256())[:100],
		"another curve": encode(elliptic.P384()),
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), KeyFile)
			if err := os.WriteFile(path, text, 0o600); err != nil {
				t.Fatal(err)
			}
			if _, err := OpenKey(filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), path+" is damaged") {
				t.Errorf("got %v; want the file named as damaged", err)
			}
			if !bytes.Equal(must(os.ReadFile(filepath.Clean(path))), text) {
				t.Error("the file was changed")
			}
		})
	}
}

func TestLocalTokenHasEveryServiceIDAndScope(t *testing.T) {
	token := must(must(OpenKey(t.TempDir())).Sign(userA, Admin|Regroup, time.Hour))
	got := jwt.MapClaims{}
	if _, _, err := jwt.NewParser().ParseUnverified(token, got); err != nil {
		t.Fatal(err)
	}
	want := []string{"gms:admin", "gms:regroup"}
	for _, service := range []string{"ptt", "video", "data"} {
		if id := got["mc"+service+"_id"]; id != userA {
			t.Errorf("mc%s_id is %v", service, id)
		}
		want = append(want, "3gpp:mc:"+service+"_group_management_service", "3gpp:mc:"+service+"_config_management_service",
			"3gpp:mc:"+service+"_key_management_service")
	}
	slices.Sort(want)
	if got["scope"] != strings.Join(want, " ") {
		t.Errorf("scope is %q; want %q", got["scope"], want)
	}
}

func TestSignRefusesAUserThatIsNoURI(t *testing.T) {
	if token, err := must(OpenKey(t.TempDir())).Sign("alice", 0, time.Hour); err == nil {
		t.Errorf("got the token %q", token)
	}
}

func TestParseRole(t *testing.T) {
	for name, want := range map[string]Roles{"admin": Admin, "server": Server, "regroup": Regroup, "root": 0, "": 0} {
		if got, err := ParseRole(name); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseRole(%q) = %v, %v; want %v", name, got, err, want)
		}
	}
}

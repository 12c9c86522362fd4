package auth

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

// startWhileDown is a restart during an outage of the issuer.
func startWhileDown(t *testing.T, config Config) *Authenticator {
	down := newFakeIssuer()
	down.setDown(true)
	return down.start(t, config)
}

func isReady(t *testing.T, a *Authenticator, want bool) {
	t.Helper()
	if err := a.Ready(t.Context()); (err == nil) != want || err != nil && !errors.Is(err, refusal.Unavailable) {
		t.Errorf("Ready() = %v; want ready to be %v", err, want)
	}
}

func TestReadyOnceTheIssuerHasGivenAKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFakeIssuer()
		f.setDown(true)
		a := f.start(t, Config{})
		isReady(t, a, false)
		f.setDown(false)
		advance(time.Minute)
		isReady(t, a, false) // the set is empty
		f.publish(ecSigner("1"))
		advance(time.Minute)
		f.setDown(true)
		advance(time.Minute)
		isReady(t, a, true)
	})
}

func TestSavedKeysServeOnlyTheSourceThatGaveThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, dir := ecSigner("1"), filepath.Join(t.TempDir(), "new")
		newFakeIssuer(s).start(t, Config{DataDir: dir})
		restarted := startWhileDown(t, Config{DataDir: dir})
		isReady(t, restarted, true)
		accepts(t, restarted, s.sign(nil))

		refuses(t, startWhileDown(t, Config{DataDir: dir, JWKSURL: keysURL + "/other"}), s.sign(nil), refusal.Unavailable, "not known")
		isReady(t, must(New(Config{DataDir: dir, Issuer: issuerURL + "/other", Log: slog.New(slog.DiscardHandler)})), false)
	})
}

func TestKeyWithdrawnDuringARestartIsNeverAccepted(t *testing.T) {
	for name, left := range map[string][]signer{"another is left": {ecSigner("2")}, "none is left": nil} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s, config := ecSigner("1"), Config{DataDir: t.TempDir()}
				newFakeIssuer(s).start(t, config)
				f := newFakeIssuer(left...)
				f.setDelay(100 * time.Millisecond)
				refuses(t, f.start(t, config), s.sign(nil), refusal.InvalidToken, "not signed by a key")
				refuses(t, startWhileDown(t, config), s.sign(nil), refusal.Unavailable, "not known")
			})
		})
	}
}

func TestSilentIssuerDelaysSavedKeysByASecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, config := ecSigner("1"), Config{DataDir: t.TempDir()}
		newFakeIssuer(s).start(t, config)
		silent, start := newFakeIssuer(s), time.Now()
		silent.setDelay(time.Hour)
		accepts(t, silent.start(t, config), s.sign(nil))
		if waited := time.Since(start); waited > time.Second {
			t.Errorf("waited %v", waited)
		}
	})
}

func TestDamagedKeySetFileOrUnwritableDirectoryStopsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, dir := ecSigner("1"), t.TempDir()
		file := filepath.Join(dir, IssuerKeysFile)
		if err := os.WriteFile(file, []byte(`{"keys": [`), 0o600); err != nil {
			t.Fatal(err)
		}
		isReady(t, startWhileDown(t, Config{DataDir: dir}), false)
		accepts(t, newFakeIssuer(s).start(t, Config{DataDir: dir}), s.sign(nil))
		isReady(t, startWhileDown(t, Config{DataDir: dir}), true)

		f := newFakeIssuer(s)
		a := f.start(t, Config{DataDir: filepath.Join(file, "below-a-file")}) // which not even root can write
		advance(time.Hour)
		accepts(t, a, s.sign(nil))
		if f.logged("cannot be saved") != 1 || f.logged("ERROR") > 0 {
			t.Errorf("want one warning in\n%s", &f.log)
		}
	})
}

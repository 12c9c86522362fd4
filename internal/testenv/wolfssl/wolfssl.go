package wolfssl

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
)

// refused is the program's exit status when wolfSSL refuses its input.
const refused = 3

// Open has wolfSSL verify a message's signature, and open its SAKKE payload as uri, with
// raw UIDs. wolfSSL does not read MIKEY, so the payloads and the UIDs come from package mikey.
// An error is a refusal of the message; any other failure ends the test.
func Open(t testing.TB, message []byte, c mikey.Certificate, uri string, rsk []byte) (gmk [16]byte, err error) {
	t.Helper()
	p, err := mikey.Parse(message)
	if err != nil {
		return gmk, err
	}
	period := c.PeriodAt(p.Time)
	from, to := p.From.UID(c, period), c.UID(uri, period)
	args := []string{"open"}
	for _, value := range [][]byte{c.KPAK, from[:], p.Signed, p.Signature, c.Z, to[:], rsk, p.Encapsulated[:]} {
		args = append(args, hex.EncodeToString(value))
	}
	out, err := run(t, args...)
	if err != nil {
		return gmk, err
	}
	secret, err := hex.DecodeString(out)
	if err != nil || len(secret) != len(gmk) {
		t.Fatalf("wolfSSL's program printed %d characters, which are not a key", len(out))
	}
	return [16]byte(secret), nil
}

// Encapsulations returns the time that wolfSSL takes, on one core, to send
// a key to n different recipients. Its set-up and a warm-up are left out.
func Encapsulations(b testing.TB, Z []byte, n int) time.Duration {
	b.Helper()
	out, err := run(b, "time", hex.EncodeToString(Z), strconv.Itoa(n))
	if err != nil {
		b.Fatal(err)
	}
	nanoseconds, err := strconv.ParseInt(out, 10, 64)
	if err != nil {
		b.Fatal(err)
	}
	return time.Duration(nanoseconds)
}

func run(t testing.TB, args ...string) (out string, refusal error) {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program(t), args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == refused {
		return "", fmt.Errorf("wolfSSL refuses the %s", bytes.TrimSpace(stderr.Bytes()))
	}
	if err != nil {
		t.Fatalf("running wolfSSL's program: %v\n%s", err, &stderr)
	}
	return string(stdout), nil
}

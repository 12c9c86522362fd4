package xmldoc_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

var (
	lintError = regexp.MustCompile(`(?m)^(\d+)\.xml:\d+: (?:parser|namespace) error : (.*)$`)
	// notURI matches a check that a processor need not make (Namespaces in XML §8).
	notURI = regexp.MustCompile(`^xmlns(?::[^:]+)?: '`)
	// laxDeclaration matches what libxml2 lets pass against XML 1.0 §2.8.
	laxDeclaration = regexp.MustCompile(`version=["']1\.["']|["']standalone`)
)

// lint returns xmllint's first complaint about each text that is not well-formed.
func lint(t *testing.T, xmllint string, texts []string) map[int]string {
	t.Helper()
	dir := t.TempDir()
	args := []string{"--nonet", "--noout"}
	for i, text := range texts {
		name := strconv.Itoa(i) + ".xml"
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, name)
	}
	cmd := exec.CommandContext(t.Context(), xmllint, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	complaints := map[int]string{}
	for _, match := range lintError.FindAllStringSubmatch(string(out), -1) {
		if i, _ := strconv.Atoi(match[1]); complaints[i] == "" && !notURI.MatchString(match[2]) {
			complaints[i] = match[2]
		}
	}
	return complaints
}

func TestXmllintAgreesOnWhatIsWellFormed(t *testing.T) {
	xmllint := testenv.Tool(t, "xmllint")
	texts := slices.Concat(wellFormed, malformed)
	rapid.Check(t, func(t *rapid.T) {
		text := parse(t, drawDocument(t)).String()
		for range 15 {
			s := drawDamage(t, text)
			texts = append(texts, text[:s.Start]+s.Text+text[s.End:])
		}
	})
	for batch := range slices.Chunk(texts, 2000) {
		complaints := lint(t, xmllint, batch)
		for i, text := range batch {
			_, err := xmldoc.Parse(text, xmldoc.Limits{})
			if refused, ok := errors.AsType[*xmldoc.Error](err); ok && refused.Fault == xmldoc.NotUTF8 {
				continue // xmllint reads other encodings too
			}
			if (err == nil) != (complaints[i] == "") && !laxDeclaration.MatchString(text) {
				t.Errorf("%q\n xmldoc: %v\nxmllint: %s", text, err, complaints[i])
			}
		}
	}
}

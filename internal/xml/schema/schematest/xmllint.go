package schematest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Agree fails the test for each text that only one of a table, read strictly,
// and the schema in the file xsd finds valid. The texts must be of both kinds.
func Agree(t *testing.T, table *schema.Schema, xsd string, texts []string) {
	t.Helper()
	valid := Verdicts(t, xsd, texts)
	for i, text := range texts {
		doc, err := xmldoc.Parse(text, xmldoc.Limits{})
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		report := &schema.Report{Strict: true}
		table.Validate(doc, report)
		if report.Has(schema.Invalid) == valid[i] {
			t.Errorf("%s\nvalid for xmllint: %t; the table finds %v", text, valid[i], report.Problems)
		}
	}
}

// Verdicts says which texts xmllint finds valid against the schema in the file xsd. The texts must be of both kinds.
func Verdicts(t *testing.T, xsd string, texts []string) []bool {
	t.Helper()
	dir := t.TempDir()
	args := []string{"--nonet", "--noout", "--schema", xsd}
	for i, text := range texts {
		if err := os.WriteFile(filepath.Join(dir, fileName(i)), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, fileName(i))
	}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "xmllint"), args...)
	cmd.Dir = dir
	// A catalog beside the schema, if there is one, finds its imports.
	cmd.Env = append(os.Environ(), "XML_CATALOG_FILES="+filepath.Join(filepath.Dir(xsd), "catalog.xml"))
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	validates := map[string]bool{}
	for line := range strings.Lines(string(out)) {
		if name, ok := strings.CutSuffix(strings.TrimSpace(line), " validates"); ok {
			validates[name] = true
		}
	}
	if len(validates) == 0 || len(validates) == len(texts) {
		t.Fatalf("xmllint finds %d of %d texts valid:\n%.1000s", len(validates), len(texts), out)
	}
	valid := make([]bool, len(texts))
	for i := range texts {
		valid[i] = validates[fileName(i)]
	}
	return valid
}

func fileName(i int) string { return strconv.Itoa(i) + ".xml" }

// Package docs is the manual. Its tests keep it from pointing at what is gone.
package docs

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func pages(t *testing.T) []string {
	t.Helper()
	found, err := filepath.Glob("*.md")
	if err != nil || len(found) == 0 {
		t.Fatalf("found the pages %v, %v", found, err)
	}
	inFolders, err := filepath.Glob("*/*.md")
	if err != nil {
		t.Fatal(err)
	}
	atTheTop, err := filepath.Glob("../*.md")
	if err != nil {
		t.Fatal(err)
	}
	return slices.Concat(found, inFolders, atTheTop)
}

func TestCitedTestsExist(t *testing.T) {
	var tests strings.Builder
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, "_test.go") {
			tests.WriteString(read(t, path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range pages(t) {
		for _, cited := range regexp.MustCompile("`((?:Test|Benchmark)\\w+)`").FindAllStringSubmatch(read(t, page), -1) {
			if !strings.Contains(tests.String(), "func "+cited[1]+"(") {
				t.Errorf("%s cites %s, which does not exist", page, cited[1])
			}
		}
	}
}

func TestOnlyConformanceAndReliabilityNameTests(t *testing.T) {
	testName := regexp.MustCompile(`\b(Test|Benchmark|Fuzz)[A-Z]\w+`)
	for _, page := range pages(t) {
		// CONTRIBUTING.md is no part of the manual, and tells a contributor which tests to extend.
		if slices.Contains([]string{"conformance.md", "reliability.md", "CONTRIBUTING.md"}, filepath.Base(page)) {
			continue
		}
		if name := testName.FindString(read(t, page)); name != "" {
			t.Errorf("%s names %s", page, name)
		}
	}
}

func TestTheReadmeLinksToEveryPage(t *testing.T) {
	readme := read(t, "../README.md")
	for _, page := range pages(t) {
		if filepath.Dir(page) != ".." && !strings.Contains(readme, "(docs/"+filepath.ToSlash(page)+")") {
			t.Errorf("README.md does not link to %s", page)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	for _, page := range pages(t) {
		for _, parts := range link.FindAllStringSubmatch(read(t, page), -1) {
			target, heading := filepath.Join(filepath.Dir(page), parts[1]), parts[2]
			if parts[1] == "" {
				target = page
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if heading != "" && !hasHeading(read(t, target), heading) {
				t.Errorf("%s: %s has no heading %s", page, target, heading)
			}
		}
	}
}

func hasHeading(page, anchor string) bool {
	punctuation := regexp.MustCompile(`[^\w -]`)
	for line := range strings.Lines(page) {
		title := strings.TrimSpace(punctuation.ReplaceAllString(line, ""))
		if line[0] == '#' && strings.ReplaceAll(strings.ToLower(title), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestTheArchitecturePageNamesEveryPackage(t *testing.T) {
	packages, err := os.ReadDir("../internal")
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range packages {
		if !strings.Contains(read(t, "internals/architecture.md"), "`"+p.Name()+"`") {
			t.Errorf("architecture.md does not name internal/%s", p.Name())
		}
	}
}

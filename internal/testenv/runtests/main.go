// Command runtests runs go test with the given arguments, and adds what go test
// leaves out unless verbose: which tests were skipped, and why. With
// GMS_TEST_NO_SKIP=1 a skip fails the run, unless GMS_TEST_WITHOUT_SHARED=1 allowed it.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "FAIL:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	cmd := exec.Command("go", append([]string{"test", "-json"}, args...)...)
	cmd.Stderr = os.Stderr
	events, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	skipped, err := follow(events)
	err = errors.Join(err, events.Close(), cmd.Wait())

	for _, reason := range slices.Sorted(maps.Keys(skipped)) {
		fmt.Printf("\nSkipped, %s:\n    %s\n", reason, strings.Join(skipped[reason], "\n    "))
	}
	delete(skipped, "needs the references folder, which this run is without") // testenv.WithoutShared
	if len(skipped) > 0 && os.Getenv("GMS_TEST_NO_SKIP") == "1" {
		err = errors.Join(err, errors.New("GMS_TEST_NO_SKIP=1 forbids a skip"))
	}
	return err
}

// follow prints the output of packages and of failed tests, and returns the
// skipped tests by reason.
func follow(events io.Reader) (map[string][]string, error) {
	skipped := map[string][]string{}
	running := map[string][]string{}
	for decoder := json.NewDecoder(events); decoder.More(); {
		var e struct{ Action, Package, Test, Output string }
		if err := decoder.Decode(&e); err != nil {
			return skipped, err
		}
		name := path.Base(e.Package) + "." + e.Test
		switch {
		case e.Test == "":
			if e.Output != "PASS\n" && !strings.HasSuffix(e.Output, "[no test files]\n") {
				fmt.Print(e.Output)
			}
		case e.Action == "output" && !strings.HasPrefix(e.Output, "=== "):
			running[name] = append(running[name], e.Output)
		case e.Action == "skip":
			reason := skipReason(running[name])
			skipped[reason] = append(skipped[reason], name)
			delete(running, name)
		case e.Action == "fail":
			fmt.Print(strings.Join(running[name], ""))
			delete(running, name)
		case e.Action == "pass":
			delete(running, name)
		}
	}
	// A panic or a timeout leaves tests with no verdict.
	for _, name := range slices.Sorted(maps.Keys(running)) {
		fmt.Printf("--- UNFINISHED: %s\n%s", name, strings.Join(running[name], ""))
	}
	return skipped, nil
}

// skipReason is the last message that a test logged, less its "file.go:12: ".
func skipReason(output []string) string {
	for _, line := range slices.Backward(output) {
		if place, message, ok := strings.Cut(line, ": "); ok && strings.Contains(place, ".go:") {
			return strings.TrimSpace(message)
		}
	}
	return "no reason given"
}

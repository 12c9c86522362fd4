package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/mcx-gms/gms/internal/files/bundle"
	"github.com/mcx-gms/gms/internal/files/lint"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/files/textfile"
)

type lintCommand struct {
	Paths  []string `arg:"" optional:"" name:"file" help:"XML files, rosters, or folders to search for them."`
	Column []string `sep:"none" placeholder:"TITLE=COLUMN" help:"Say what a roster's column with this title holds, as for gms import."`
	Fix    bool     `help:"Rewrite non-standard XML in the form that the schema requires, in place."`
	Strict bool     `help:"Exit 1 for warnings too."`
	// GMS_SERVER belongs to gms serve, where it holds URIs.
	Server bool `env:"-" help:"Check the documents of the running server, as --url does."`
	serverFlags
}

func (*lintCommand) Help() string {
	return `Examples:

	gms lint fire.xml crews.csv
	gms lint --fix --strict groups/
	gms lint --server`
}

type lintTotals struct {
	checked, errors, warnings, fixable int
	// namesGroups says that some file names groups, and so needs the cross-check.
	namesGroups bool
}

func (t *lintTotals) failed(path string, err error) {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	t.errors++
	showLine("%s: %v", path, err)
}

func (t *lintTotals) show(name string, findings []lint.Finding) {
	for _, f := range findings {
		if f.Warning {
			t.warnings++
			f.Message = "warning: " + f.Message
		} else {
			t.errors++
		}
		if f.Fixable {
			t.fixable++
		}
		showLine("%s:%d:%d: %s", name, f.Line, f.Column, f.Message)
	}
}

func (c *lintCommand) Run(ctx context.Context) error {
	// A GMS_URL that is set for the other commands does not stand in the way of files.
	wantsServer := c.Server || c.URL != "" && (len(c.Paths) == 0 || c.URL != os.Getenv("GMS_URL"))
	switch {
	case wantsServer && len(c.Paths) > 0:
		return badUsage{errors.New("give either files, or --server or --url")}
	case wantsServer && c.Fix:
		return badUsage{errors.New("--fix rewrites files; run gms export, fix the folder, then gms import it")}
	case wantsServer:
		return c.lintServer(ctx)
	case len(c.Paths) == 0:
		return badUsage{errors.New("give a file or a folder, or --server or --url for a running server")}
	}
	columns, err := roster.ParseColumns(c.Column...)
	if err != nil {
		return badUsage{err}
	}
	var totals lintTotals
	for _, path := range c.Paths {
		if err := c.lintPath(path, roster.Options{Columns: columns, Now: time.Now()}, &totals); err != nil {
			totals.failed(path, err)
		}
	}
	if totals.namesGroups {
		c.crossCheckFiles(&totals)
	}
	return c.conclude("file", totals)
}

func (c *lintCommand) conclude(noun string, totals lintTotals) error {
	summary := fmt.Sprintf("%s: %s, %s", quantity(totals.checked, noun), quantity(totals.errors, "error"), quantity(totals.warnings, "warning"))
	if totals.fixable > 0 && !c.Fix {
		summary += fmt.Sprintf("; gms lint --fix corrects %d", totals.fixable)
	}
	showLine("%s", summary)
	if totals.errors > 0 || c.Strict && totals.warnings > 0 {
		return errAnswerIsNo
	}
	return nil
}

// lintPath checks a file, or the files below a folder.
func (c *lintCommand) lintPath(path string, options roster.Options, totals *lintTotals) error {
	switch info, err := os.Stat(path); {
	case err != nil:
		return err
	case !info.IsDir() && roster.HasExtension(path):
		totals.lintRoster(path, options)
		return nil
	case !info.IsDir():
		return c.lintFile(path, totals)
	}
	files, err := bundle.XMLFiles(path)
	for _, file := range files {
		if err := c.lintFile(file, totals); err != nil {
			totals.failed(file, err)
		}
	}
	if rosters := totals.lintEndsBelow(path, options); err == nil && len(files)+rosters == 0 {
		return errors.New("the folder holds no .xml file and no roster")
	}
	return err
}

func (c *lintCommand) lintFile(file string, totals *lintTotals) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	totals.checked++
	if c.Fix {
		var done []lint.Finding
		data, done, err = lint.Fix(data)
		if err == nil && len(done) > 0 {
			err = replaceFile(file, data)
		}
		if err != nil {
			return err
		}
		for _, f := range done {
			showLine("%s:%d:%d: fixed: %s", file, f.Line, f.Column, f.Message)
		}
	}
	totals.show(file, lint.Check(data, time.Now()))
	totals.namesGroups = totals.namesGroups || lint.NamesGroups(data)
	return nil
}

// replaceFile keeps the file's mode. Given a symbolic link, it rewrites the link's target.
func replaceFile(path string, data []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	return textfile.Replace(path, string(data), info.Mode().Perm())
}

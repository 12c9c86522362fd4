package console

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/roster"
	"github.com/mcx-gms/gms/internal/xdm"
)

func (c *Console) rosterRoutes(router chi.Router) {
	router.Get("/console/import", c.page(c.rosterForm))
	router.Post("/console/import", c.page(c.importRoster))
}

// rosterPage carries the file through the preview, so that any replica can take the confirmation.
type rosterPage struct {
	FileName, Content, Digest string
	Prune                     bool
	Problems, Warnings        []client.Problem
	Groups                    []rosterGroup
	Unchanged                 int
	// Overtaken says that the groups changed after an earlier preview.
	Overtaken bool
}

type rosterGroup struct {
	ID      string
	Created bool
	Parts   []namedChange
}

func (c *Console) rosterForm(w http.ResponseWriter, r request) error {
	if err := xdm.MayTransfer(r.who); err != nil {
		return err
	}
	return render(c, w, r, http.StatusOK, "roster", "Import a roster", rosterPage{})
}

// importRoster writes only if the form has the digest of what a dry run finds now.
func (c *Console) importRoster(w http.ResponseWriter, r request) error {
	if err := xdm.MayTransfer(r.who); err != nil {
		return err
	}
	name, data, err := c.rosterFile(r)
	if err != nil {
		return err
	}
	read := roster.Read(name, data)
	page := rosterPage{FileName: name, Prune: r.PostFormValue("prune") != "", Problems: read.Problems, Warnings: read.Warnings}
	in := client.Import{Rows: read.Rows, Prune: page.Prune, DryRun: true}

	// The sound rows of a faulty file are tried too, so that one upload finds every fault.
	foreseen, err := c.Documents.Import(r.Context(), r.who, in, c.Limits)
	if faults := (*xdm.ImportError)(nil); errors.As(err, &faults) {
		page.Problems = withNewProblems(page.Problems, faults.Problems)
	} else if err != nil {
		return err
	}
	if len(page.Problems) > 0 {
		return render(c, w, r, http.StatusUnprocessableEntity, "roster", "Import a roster", page)
	}
	if page.Digest, err = c.rosterDigest(r, foreseen.Changes); err != nil {
		return err
	}
	confirmed := r.PostFormValue("digest")
	if confirmed == page.Digest {
		return c.commitRoster(w, r, in, foreseen)
	}

	page.Content, page.Unchanged = base64.RawURLEncoding.EncodeToString(data), foreseen.Unchanged
	page.Warnings = append(page.Warnings, foreseen.Warnings...)
	for _, change := range foreseen.Changes {
		page.Groups = append(page.Groups, rosterGroup{change.Group, change.Created, memberChanges(change.Added, change.Updated, change.Removed)})
	}
	status := http.StatusOK
	if page.Overtaken = confirmed != ""; page.Overtaken {
		status = http.StatusConflict
	}
	return render(c, w, r, status, "roster", "Preview of "+name, page)
}

func withNewProblems(known, more []client.Problem) []client.Problem {
	seen := map[client.Problem]bool{}
	for _, problem := range known {
		seen[problem] = true
	}
	for _, problem := range more {
		if !seen[problem] {
			known = append(known, problem)
		}
	}
	return known
}

func (c *Console) commitRoster(w http.ResponseWriter, r request, in client.Import, foreseen client.ImportReport) error {
	in.DryRun = false
	done, err := c.Documents.Import(r.Context(), r.who, in, c.Limits)
	if err != nil {
		return err
	}
	notice := fmt.Sprintf("Imported the roster. Groups created or changed: %d.", len(done.Changes))
	// The dry run and the import are two transactions, and a write may fall between them.
	if !reflect.DeepEqual(done.Changes, foreseen.Changes) {
		notice += " Someone changed one of them at the same moment; check their history."
	}
	return redirect(w, r, "/console/", notice)
}

// rosterFile returns the upload, or the copy of it that a preview carried.
func (c *Console) rosterFile(r request) (name string, data []byte, err error) {
	if content := r.PostFormValue("content"); content != "" {
		if data, err = base64.RawURLEncoding.DecodeString(content); err != nil {
			return "", nil, refusal.BadRequest.New("the form is damaged; upload the roster again")
		}
		return r.PostFormValue("filename"), data, nil
	}
	file, header, err := r.FormFile("file")
	if err != nil {
		return "", nil, refusal.BadRequest.New("choose a CSV, TSV or xlsx file to upload")
	}
	defer func() { _ = file.Close() }() // it was only read
	// Its encoded copy must fit in the form that confirms it.
	if header.Size > int64(c.MaxBytes) {
		return "", nil, refusal.TooLarge.New("the console takes a roster of up to %d bytes; use gms import for a larger one", c.MaxBytes)
	}
	data, err = io.ReadAll(file)
	return header.Filename, data, err
}

// rosterDigest covers the groups' ETags too, since a report does not say which details are overwritten.
func (c *Console) rosterDigest(r request, changes []client.ImportChange) (string, error) {
	hash := sha256.New()
	for _, change := range changes {
		if change.Created {
			continue
		}
		view, err := c.Documents.Group(r.Context(), r.who, change.Group)
		if err != nil {
			return "", err
		}
		hash.Write([]byte(view.ETag + "\n"))
	}
	err := json.NewEncoder(hash).Encode(changes)
	return hex.EncodeToString(hash.Sum(nil)), err
}

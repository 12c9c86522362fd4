package console

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/files/roster"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

func (c *Console) rosterRoutes(router chi.Router) {
	router.Get("/console/import", c.page(c.rosterForm))
	router.Post("/console/import", c.page(c.importRoster))
}

func (c *Console) rosterForm(w http.ResponseWriter, r request) error {
	if err := xdm.MayTransfer(r.who); err != nil {
		return err
	}
	return render(c, w, r, http.StatusOK, "roster", "Import a roster", rosterPage{})
}

// importRoster previews an upload, or imports it if the form confirms a preview of these very choices.
func (c *Console) importRoster(w http.ResponseWriter, r request) error {
	if err := xdm.MayTransfer(r.who); err != nil {
		return err
	}
	name, data, err := c.rosterFile(r)
	if err != nil {
		return err
	}
	choices := chosenColumns(r.PostForm)
	columns, err := roster.ParseColumns(choices...)
	if err != nil {
		return refusal.BadRequest.New("two columns with one title were given different roles; go back, and give them the same")
	}
	page := rosterPage{
		FileName: name, Content: base64.RawURLEncoding.EncodeToString(data),
		Domain: strings.TrimSpace(r.PostFormValue("domain")), Prune: r.PostFormValue("prune") != "",
	}
	zone, err := r.zone()
	if err != nil {
		return err
	}
	read := roster.Read(name, data, roster.Options{Columns: columns, Prune: page.Prune, Now: time.Now().In(zone)})
	page.showReading(read, columns)
	if err := uri.CheckDomain(page.Domain); err != nil && page.Domain != "" {
		page.Problems = append(page.Problems, client.Problem{Source: "Domain", Message: err.Error()})
		return render(c, w, r, http.StatusUnprocessableEntity, "roster", "Import a roster", page)
	}
	in := client.Import{Rows: read.Rows, Domain: page.Domain, Prune: page.Prune}

	page.Digest = rosterDigest(page, choices)
	if r.PostFormValue("digest") == page.Digest && len(read.Problems) == 0 {
		if err := json.Unmarshal([]byte(r.PostFormValue("previewed")), &in.Previewed); err != nil || in.Previewed == nil {
			return damagedRosterForm()
		}
		done, err := c.Importer.Import(r.Context(), r.who, in)
		if err == nil {
			return redirectWithUndo(w, r, homePath, importNotice(done))
		} else if !errors.Is(err, refusal.PreconditionFailed) && !errors.Is(err, refusal.Conflict) {
			return err
		}
	}
	page.ChoicesChanged = r.PostFormValue("digest") != "" && in.Previewed == nil
	return c.previewRoster(w, r, page, in)
}

// previewRoster shows what an import would do. If in has been previewed before, it also says what has changed since.
func (c *Console) previewRoster(w http.ResponseWriter, r request, page rosterPage, in client.Import) error {
	earlier := in.Previewed
	in.Previewed, in.DryRun = nil, true
	// The sound rows of a faulty file are tried too, so that one upload finds every fault.
	report, err := c.Importer.Import(r.Context(), r.who, in)
	if faults, ok := errors.AsType[*importer.Error](err); ok {
		page.Problems = append(page.Problems, faults.Problems...)
	} else if err != nil {
		return err
	}
	if len(page.Problems) > 0 {
		return render(c, w, r, http.StatusUnprocessableEntity, "roster", "Import a roster", page)
	}
	if err := page.showReport(report); err != nil {
		return err
	}
	status := http.StatusOK
	if earlier != nil {
		status, page.Overtaken = http.StatusConflict, true
		if page.Meanwhile, err = c.changesSince(r, earlier, report.Versions()); err != nil {
			return err
		}
	}
	return render(c, w, r, status, "roster", "Preview of "+page.FileName, page)
}

// changeMeanwhile is the last change to a group whose version is not the one that was previewed.
type changeMeanwhile struct {
	Group string
	xdm.Revision
}

func (c *Console) changesSince(r request, earlier, now map[string]string) ([]changeMeanwhile, error) {
	const mostShown = 20
	all := maps.Clone(earlier)
	maps.Copy(all, now)
	var changes []changeMeanwhile
	for _, path := range slices.Sorted(maps.Keys(all)) {
		was, wasChanged := earlier[path]
		is, isChanged := now[path]
		address, err := xcap.ParseAddress(path)
		if was == is && wasChanged == isChanged || err != nil || len(changes) == mostShown {
			continue
		}
		last, err := c.Documents.History(r.Context(), r.who, address.Ref, 0, 1)
		if err != nil && !errors.Is(err, refusal.NotFound) {
			return nil, err
		}
		for _, revision := range last {
			changes = append(changes, changeMeanwhile{address.Name, revision})
		}
	}
	return changes, nil
}

func importNotice(report client.ImportReport) string {
	notice := "Imported the roster. " + rosterTotals(report)
	for _, warning := range report.Warnings {
		notice += " Warning: " + warning.Message + "."
	}
	return notice
}

func damagedRosterForm() error {
	return refusal.BadRequest.New("the form is damaged; upload the roster again")
}

// rosterFile returns the upload, or the copy of it that a preview carried.
func (c *Console) rosterFile(r request) (name string, data []byte, err error) {
	if content := r.PostFormValue("content"); content != "" {
		if data, err = base64.RawURLEncoding.DecodeString(content); err != nil {
			return "", nil, damagedRosterForm()
		}
		return r.PostFormValue("filename"), data, nil
	}
	file, header, err := r.FormFile("file")
	if err != nil {
		return "", nil, refusal.BadRequest.New("choose a CSV, TSV or xlsx file to upload")
	}
	defer func() { _ = file.Close() }() // it was only read
	// Its encoded copy must fit in the form that confirms it.
	if header.Size > int64(c.Documents.Config().MaxBytes) {
		return "", nil, refusal.TooLarge.New("the console takes a roster of up to %d bytes; use gms import for a larger one", c.Documents.Config().MaxBytes)
	}
	data, err = io.ReadAll(file)
	return header.Filename, data, err
}

// rosterDigest names a file with the choices for reading it.
func rosterDigest(page rosterPage, choices []string) string {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%s %q %t %q", page.Content, page.Domain, page.Prune, slices.Compact(slices.Sorted(slices.Values(choices)))) // a hash never fails
	return hex.EncodeToString(hash.Sum(nil))
}

package rest

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/xdm"
)

// export writes a client.Snapshot, a document a line, and holds one at a time.
func (api *API) export(w http.ResponseWriter, r request) error {
	const patience = 2 * time.Minute // for each document, since the whole may take any time
	control, encoder := http.NewResponseController(w), newEncoder(w)
	started, separator := false, ""
	err := api.Documents.Export(r.Context(), r.who, func(revision int64) error {
		started = true
		w.Header().Set("Content-Type", jsonType)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		_, err := fmt.Fprintf(w, "{\"revision\":%d,\"documents\":[\n", revision)
		return errors.Join(err, control.SetReadDeadline(time.Time{}))
	}, func(path, body string) error {
		if err := control.SetWriteDeadline(time.Now().Add(patience)); err != nil {
			return err
		}
		if _, err := io.WriteString(w, separator); err != nil {
			return err
		}
		separator = ","
		return encoder.Encode(client.DocumentText{Path: path, Body: body})
	})
	if err == nil {
		_, err = io.WriteString(w, "]}\n")
	}
	if err != nil && started {
		// The status has gone. A broken connection and unclosed JSON keep a part from passing as a backup.
		api.Log.WarnContext(r.Context(), "an export broke off", "error", err)
		api.ExportBroke()
		panic(http.ErrAbortHandler)
	}
	return err
}

func (api *API) importAll(w http.ResponseWriter, r request) error {
	// xdm checks too, but only an administrator may have the server hold such a body.
	if err := xdm.MayTransfer(r.who); err != nil {
		return err
	}
	control, deadline := http.NewResponseController(w), time.Now().Add(time.Hour)
	if err := errors.Join(control.SetReadDeadline(deadline), control.SetWriteDeadline(deadline)); err != nil {
		return err
	}
	in, err := readJSON[client.Import](r, api.MaxImportBytes)
	if err != nil {
		return err
	}
	report, err := api.Importer.Import(r.Context(), r.who, in)
	if err != nil {
		return err
	}
	report.Changes = orEmpty(report.Changes)
	body, err := encode(report)
	if err == nil {
		send(w, http.StatusOK, jsonType, body)
	}
	return err
}

package rest

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"strconv"

	"github.com/mcx-gms/gms/internal/refusal"
)

// problem is an error as RFC 9457 writes it.
type problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

// Refuse answers with an error.
func Refuse(w http.ResponseWriter, r *http.Request, log *slog.Logger, err error) {
	refused := refusal.Prepare(w, r, log, err)
	status := refused.Kind.Status()
	body, _ := json.Marshal(problem{Title: http.StatusText(status), Status: status, Detail: refused.Message}) // it holds only strings and a number
	send(w, status, "application/problem+json", append(body, '\n'))
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // it fails only if the client has gone
}

package xcap

import (
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Handler serves all that is below RootPath. It reads the request's target as
// it was sent, so no router in front of it may clean or redirect paths.
type Handler struct {
	Backend      Backend
	Authenticate func(*http.Request) (auth.Identity, error)
	Log          *slog.Logger
	Compressor   *Compressor
	// PublicURL is where clients reach the server. If "", each request's host is used.
	PublicURL string
	MaxBytes  int
	Limits    xmldoc.Limits
	// Strict refuses the bodies that RFC 4825 §8.2.2 forbids, which otherwise draw a warning.
	Strict bool
}

// request is a request with its caller and address understood.
type request struct {
	*http.Request
	caller   Caller
	address  Address
	usage    *Usage
	selector *Selector // nil for a whole document
	// warnings are about the request itself. The backend adds those about the document.
	warnings []string
}

func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "private, no-cache")
	req := &request{Request: r, caller: Caller{Root: BaseURL(h.PublicURL, r) + RootPath}}
	if err := h.serve(w, req); err != nil {
		h.refuse(w, req, err)
	}
}

// BaseURL returns the URL under which a request's sender knows the server.
func BaseURL(publicURL string, r *http.Request) string {
	switch {
	case publicURL != "":
		return publicURL
	case r.TLS != nil:
		return "https://" + r.Host
	default:
		return "http://" + r.Host
	}
}

func (h *Handler) serve(w http.ResponseWriter, r *request) error {
	if err := h.understand(r); err != nil {
		return err
	}
	isRead := r.Method == http.MethodGet || r.Method == http.MethodHead
	if r.usage.HasStandIns && !isRead {
		if err := r.caller.Require(0); err != nil {
			return err
		}
	}
	if allowed := r.allowedMethods(); !slices.Contains(allowed, r.Method) {
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		return refusal.MethodNotAllowed.New("this address takes only %s", strings.Join(allowed, ", "))
	}
	if isRead {
		return h.get(w, r)
	}
	// Anyone may read some usages, but a request's body is read into memory only for an authenticated sender.
	if err := r.caller.Require(0); err != nil {
		return err
	}
	switch r.Method {
	case http.MethodPut:
		return h.put(w, r)
	case http.MethodDelete:
		return h.delete(w, r)
	default:
		return h.post(w, r)
	}
}

func (h *Handler) understand(r *request) (err error) {
	if r.caller.Identity, err = h.Authenticate(r.Request); err != nil {
		return err
	}
	var addressErr error
	r.address, addressErr = ParseAddress(strings.TrimPrefix(OriginForm(r.RequestURI), RootPath+"/"))
	if addressErr == nil && r.address.Name == "" {
		addressErr = notADocument()
	}
	// Missing credentials are reported before a bad address.
	r.usage, err = h.Backend.Usage(r.caller.Identity, r.address.AUID)
	if addressErr != nil && (err == nil || errors.Is(err, refusal.NotFound)) {
		return addressErr
	}
	if err != nil {
		return err
	}
	r.selector, err = r.address.Selector(r.usage)
	if extension, ok := errors.AsType[unknownExtension](err); ok {
		return refusal.NotFound.New("%v", extension) // RFC 4825 §8
	}
	return err
}

func (r *request) allowedMethods() []string {
	methods := []string{http.MethodGet, http.MethodHead, http.MethodPut, http.MethodDelete, http.MethodPost}
	switch {
	case r.usage.ReadOnly || r.selector != nil && r.selector.Kind == Namespaces:
		return methods[:2]
	case r.usage.PostType == "" || r.selector != nil:
		return methods[:4]
	default:
		return methods
	}
}

func (r *request) mediaType() string {
	if r.selector != nil {
		return nodeTypes[r.selector.Kind]
	}
	return r.usage.MediaType
}

func (h *Handler) refuse(w http.ResponseWriter, r *request, err error) {
	refused := refusal.Prepare(w, r.Request, h.Log, err)
	if conflict, ok := errors.AsType[*Conflict](err); ok {
		answer(w, http.StatusConflict, "application/xcap-error+xml", bytesOf(conflict.body(r.caller.Root, r.address)))
		return
	}
	status := refused.Kind.Status()
	if refused.Kind == refusal.NoCredentials {
		status = http.StatusForbidden // TS 24.482 A.2.3
	}
	answer(w, status, "text/plain; charset=utf-8", bytesOf(refused.Message+"\n"))
}

func answer(w http.ResponseWriter, status int, mediaType string, body []byte) {
	if len(body) > 0 {
		w.Header()["Content-Type"] = []string{mediaType}
	}
	w.Header()["Content-Length"] = []string{strconv.Itoa(len(body))}
	w.WriteHeader(status)
	_, _ = w.Write(body) // it fails only if the client has gone
}

// bytesOf spares a copy, since a Writer must not change what it is given. Written as a string, the text would go out 4 KB at a time.
func bytesOf(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

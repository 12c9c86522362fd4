package xcap

import (
	"net/http"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func (h *Handler) get(w http.ResponseWriter, r *request) error {
	version, err := h.Backend.Read(r.Context(), r.caller, r.address.Ref)
	if err != nil {
		return err
	}
	// One ETag covers a document and all its nodes, so it names the bytes of the whole alone.
	body, bodyID := version.Doc.String(), version.ETag
	if r.selector != nil {
		bodyID = ""
		if body, err = r.selector.Get(version.Doc); err != nil {
			return err
		}
	}
	notModified, err := PreconditionsOf(r.Request).CheckRead(version.ETag)
	if err != nil {
		return err
	}
	SetHeaders(w, Written{ETag: version.ETag})
	if version.StandIn {
		w.Header().Set("Cache-Control", "no-store")
	}
	w.Header()["Vary"] = []string{"Accept-Encoding"}
	compressor := h.Compressor
	if version.HoldsSecret {
		compressor = nil
	}
	if notModified {
		w.WriteHeader(http.StatusNotModified)
	} else {
		answer(w, http.StatusOK, r.mediaType(), compressor.Encode(w, r.Request, bodyID, bytesOf(body)))
	}
	return nil
}

func (h *Handler) put(w http.ResponseWriter, r *request) error {
	body, err := h.readXML(r, r.mediaType())
	if err != nil {
		return err
	}
	if r.selector != nil && r.selector.Kind == Attribute {
		body = h.attributeLiteral(r, body)
	}
	var created bool
	edit := h.putNode(r, body, &created)
	if r.selector == nil {
		edit = h.putDocument(r, body, &created)
	}
	written, err := h.Backend.Write(r.Context(), r.caller, r.address.Ref, edit)
	if err != nil {
		return err
	}
	SetHeaders(w, Written{Warnings: r.warnings})
	SetHeaders(w, written)
	if created {
		w.WriteHeader(http.StatusCreated)
	}
	return nil
}

// mostParsedInTurn is the size up to which a PUT's document is parsed in the write's turn, where only what differs from the
// current version need be read. A larger one is parsed beforehand, where it delays no other write.
const mostParsedInTurn = 64 << 10

func (h *Handler) putDocument(r *request, body string, created *bool) Edit {
	var doc *xmldoc.Document
	var parseErr error // it is refused only after the preconditions
	isParsedInTurn := len(body) <= mostParsedInTurn
	if !isParsedInTurn {
		doc, parseErr = xmldoc.Parse(body, h.Limits)
	}
	return func(current *Version) (*xmldoc.Document, error) {
		if err := PreconditionsOf(r.Request).Check(current); err != nil {
			return nil, err
		}
		*created = current == nil
		switch {
		case isParsedInTurn && *created:
			doc, parseErr = xmldoc.Parse(body, h.Limits)
		case isParsedInTurn:
			doc, parseErr = current.Doc.ParseNext(body, h.Limits)
		}
		if parseErr != nil {
			return nil, Unparsed(parseErr, NotWellFormed)
		}
		return doc, nil
	}
}

func (h *Handler) putNode(r *request, body string, created *bool) Edit {
	return func(current *Version) (next *xmldoc.Document, err error) {
		if current == nil {
			return nil, NoParent.New("there is no document at %s; PUT the whole document first", r.address.Path())
		}
		if err := PreconditionsOf(r.Request).Check(current); err != nil {
			return nil, err
		}
		next, *created, err = r.selector.Put(current.Doc, body, h.Limits)
		return next, err
	}
}

func (h *Handler) delete(w http.ResponseWriter, r *request) error {
	if r.selector == nil {
		return h.Backend.Delete(r.Context(), r.caller, r.address.Ref, PreconditionsOf(r.Request))
	}
	written, err := h.Backend.Write(r.Context(), r.caller, r.address.Ref, func(current *Version) (*xmldoc.Document, error) {
		if current == nil {
			return nil, NoDocument(r.address.Ref)
		}
		if err := PreconditionsOf(r.Request).Check(current); err != nil {
			return nil, err
		}
		return r.selector.Delete(current.Doc)
	})
	if err == nil {
		SetHeaders(w, written)
	}
	return err
}

func (h *Handler) post(w http.ResponseWriter, r *request) error {
	body, err := h.readXML(r, r.usage.PostType)
	if err != nil {
		return err
	}
	doc, err := ParseDocument(body, h.Limits)
	if err != nil {
		return err
	}
	reply, err := h.Backend.Post(r.Context(), r.caller, r.address.Ref, doc, PreconditionsOf(r.Request))
	if err != nil {
		return err
	}
	SetHeaders(w, Written{Warnings: r.warnings})
	SetHeaders(w, reply.Written)
	answer(w, http.StatusOK, reply.MediaType, h.Compressor.Encode(w, r.Request, "", bytesOf(reply.Body)))
	return nil
}

// NoDocument returns the refusal for an address with nothing there.
func NoDocument(ref Ref) error {
	return refusal.NotFound.New("there is no document at %s", ref.Path())
}

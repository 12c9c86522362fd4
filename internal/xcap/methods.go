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
	body := version.Doc.String()
	if r.selector != nil {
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
	if notModified {
		w.WriteHeader(http.StatusNotModified)
	} else {
		answer(w, http.StatusOK, r.mediaType(), body)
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

func (h *Handler) putDocument(r *request, body string, created *bool) Edit {
	// Parsed here, where it delays no other write, but refused after the preconditions.
	doc, parseErr := ParseDocument(body, h.Limits)
	return func(current *Version) (*xmldoc.Document, error) {
		if err := PreconditionsOf(r.Request).Check(current); err != nil {
			return nil, err
		}
		*created = current == nil
		return doc, parseErr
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
	answer(w, http.StatusOK, reply.MediaType, reply.Body)
	return nil
}

// NoDocument returns the refusal for an address with nothing there.
func NoDocument(ref Ref) error {
	return refusal.NotFound.New("there is no document at %s", ref.Path())
}

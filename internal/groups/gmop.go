package groups

import (
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// post returns the group management operation that a body asks for (TS 24.481 §6.3.14, §6.3.16).
func (p Policy) post(caller xcap.Caller, body *xmldoc.Document, conditions xcap.Preconditions) (xdm.Operation, error) {
	request, err := groupdoc.ReadRequest(body)
	if err != nil {
		return xdm.Operation{}, xcap.SchemaValidationError.New("%v", err)
	}
	if request.Temporary == nil {
		return xdm.Operation{Query: func(r *xdm.Reader, at xdm.Target) (xcap.Reply, error) {
			return readWithoutMembers(r, caller, at, conditions)
		}}, nil
	}
	return xdm.Operation{Change: func(t *xdm.Transaction, at xdm.Target) (xcap.Reply, error) {
		err := p.form(t, at, request.Temporary, conditions)
		return xcap.Reply{Written: t.Written, MediaType: groupdoc.GMOPMediaType, Body: groupdoc.CreationResponse(t.Written.ETag)}, err
	}}, nil
}

func readWithoutMembers(r *xdm.Reader, caller xcap.Caller, at xdm.Target, conditions xcap.Preconditions) (xcap.Reply, error) {
	version, _, err := r.Read(caller, at)
	if err != nil {
		return xcap.Reply{}, err
	}
	if err := conditions.Check(&version); err != nil {
		return xcap.Reply{}, err
	}
	doc, err := groupdoc.WithoutList(version.Doc)
	if err != nil {
		return xcap.Reply{}, err
	}
	return xcap.Reply{Written: xcap.Written{ETag: version.ETag}, MediaType: groupdoc.MediaType, Body: doc.String()}, nil
}

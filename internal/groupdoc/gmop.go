package groupdoc

import (
	"encoding/xml"
	"errors"
	"fmt"

	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// GMOPMediaType is the type of group management operations, GMOP for short (TS 24.481 §7.3).
const GMOPMediaType = "application/vnd.3gpp.GMOP+xml"

const gmop schema.Namespace = "urn:3gpp:ns:mcpttGMOP:1.0"

// Request is a GMOP request.
type Request struct {
	// Temporary is the document of the temporary group to form. If it is nil,
	// the request is to read a group without its member list.
	Temporary *xmldoc.Document
}

// ReadRequest reads a GMOP request. Unknown elements in it are ignored.
func ReadRequest(doc *xmldoc.Document) (Request, error) {
	request, ok := doc.Root().First(gmop.Name("request"))
	if !ok || doc.Root().Name() != gmop.Name("document") {
		return Request{}, fmt.Errorf("the body must be a document element holding a request, in the namespace %s", gmop)
	}
	for operation := range request.Children() {
		switch operation.Name() {
		case gmop.Name("get-excluding-memberlist"):
			return Request{}, nil
		case gmop.Name("group-regroup-creation"):
			group, ok := operation.First(ls.Name("group"))
			if !ok {
				return Request{}, fmt.Errorf("group-regroup-creation needs a group element of the namespace %s", ls)
			}
			temporary, err := xmldoc.Parse(xml.Header+group.Standalone()+"\n", xmldoc.Limits{})
			return Request{Temporary: temporary}, err
		case gmop.Name("group-regroup-check"), gmop.Name("group-regroup-notification"):
			return Request{}, fmt.Errorf("%s passes between two providers, which this server does not support", operation.Name().Local)
		}
	}
	return Request{}, errors.New("the request must hold get-excluding-memberlist or group-regroup-creation")
}

// CreationResponse is the answer to a group-regroup-creation. The ETag has no quotes yet.
func CreationResponse(etag string) string {
	return xml.Header + `<document xmlns="` + string(gmop) + `"><response><group-regroup-creation-response>` +
		`<temporary-group-document-ETag>"` + xmldoc.Escape(etag) + `"</temporary-group-document-ETag>` +
		"</group-regroup-creation-response></response></document>\n"
}

package groupdoc

import (
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Split returns a document for each list-service, with what stands around them
// all and the comments before its own. Any other document is returned as it is.
func Split(doc *xmldoc.Document) ([]*xmldoc.Document, error) {
	services := slices.Collect(doc.Root().All(ls.Name("list-service")))
	if len(services) < 2 {
		return []*xmldoc.Document{doc}, nil
	}
	text := doc.String()
	from := services[0].Start() - len(doc.Root().Gap(0))
	if doc.Root().Child(0) != services[0] {
		from = services[0].Start()
	}
	head, tail := text[:from], text[services[len(services)-1].End():]
	var docs []*xmldoc.Document
	for _, service := range services {
		one, err := xmldoc.Parse(strings.Join([]string{head, text[from:service.End()], tail}, ""), xmldoc.Limits{})
		if err != nil {
			return nil, err
		}
		docs, from = append(docs, one), service.End()
	}
	return docs, nil
}

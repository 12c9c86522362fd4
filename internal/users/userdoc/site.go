package userdoc

import (
	"strings"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Site is what gms init stores beside the configuration documents. That it exists says that gms init has run.
type Site struct {
	// Domain completes bare IDs. It is in lower case.
	Domain string
}

func siteType() *schema.Type {
	domain := &schema.Value{Want: "a domain name such as example.org", Valid: func(s string) bool { return uri.CheckDomain(s) == nil }}
	return withAttributes(schema.Sequence(schema.Many()), schema.Required("domain", domain))
}

// ReadSite reads a valid document.
func ReadSite(doc *xmldoc.Document) Site {
	return Site{Domain: strings.ToLower(doc.Root().Attr("domain"))}
}

// Document writes the settings.
func (s Site) Document() (*xmldoc.Document, error) {
	return SiteKind.write([]field{{"domain", s.Domain}}, nil)
}

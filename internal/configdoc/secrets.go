package configdoc

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	tunnelMethod = "tls-tunnel-auth-method"
	tunnelKey    = "key"
)

// credentialNames are the elements of an initial configuration in which Release 19 puts
// the credentials for a data network or a network slice. The TLS tunnel key is the other secret.
var credentialNames = []string{"Pap-parameters", "Chap-parameters", "password", "credentials"}

// secretInComment finds a secret that was commented out.
var secretInComment = regexp.MustCompile(`(?is)<!--(?:[^-]|-[^-])*(?:` + tunnelKey + `|` + strings.Join(credentialNames, "|") + `)\s*>`)

// WithoutSecrets returns a configuration document less the secrets of every initial
// configuration that it is or embeds. It returns doc itself if there are none.
func WithoutSecrets(doc *xmldoc.Document) (*xmldoc.Document, error) {
	if secretInComment.MatchString(doc.String()) {
		bare, err := xmldoc.Parse(xml.Header+doc.Root().WithoutComments()+"\n", xmldoc.Limits{})
		if err != nil {
			return nil, err
		}
		doc = bare
	}
	without, err := doc.ApplyAll(secretCuts(doc.Root(), place{}), xmldoc.Limits{})
	if err != nil {
		return nil, fmt.Errorf("withholding a configuration's secrets: %w", err)
	}
	return without, nil
}

// HasKey reports whether a document is an initial configuration with a TLS tunnel key.
func HasKey(doc *xmldoc.Document) bool {
	return InitialUE.Schema.Root(doc).Known() && holdsKey(doc.Root(), place{})
}

func holdsKey(e xmldoc.Element, at place) bool {
	at = at.within(e)
	for child := range e.Children() {
		if at.isKey(child) || holdsKey(child, at) {
			return true
		}
	}
	return false
}

// place says what an element's ancestors are. Wildcards admit a secret in any anyExt and
// under any namespace, so the search goes by local names and does not follow the table.
type place struct{ inInitialConfiguration, inTunnelMethod bool }

// within returns the place of an element's children.
func (p place) within(e xmldoc.Element) place {
	name := e.Name()
	return place{
		inInitialConfiguration: p.inInitialConfiguration || name.Space == string(iup) || name.Local == InitialUE.Root.Local,
		inTunnelMethod:         p.inTunnelMethod || name.Local == tunnelMethod,
	}
}

func (p place) isKey(e xmldoc.Element) bool {
	name := e.Name()
	return strings.EqualFold(name.Local, tunnelKey) && (p.inTunnelMethod || name.Space == string(iup)) && !isBare(e)
}

func (p place) isCredential(e xmldoc.Element) bool {
	name := e.Name()
	isNamed := slices.ContainsFunc(credentialNames, func(credential string) bool { return strings.EqualFold(name.Local, credential) })
	return isNamed && (p.inInitialConfiguration || name.Space == string(iup)) && !isBare(e)
}

// isBare reports whether an element is an empty tag, which hides nothing.
func isBare(e xmldoc.Element) bool { return e.String() == "<"+e.Tag()+"/>" }

// secretCuts returns the splices that remove the secrets below an element.
func secretCuts(e xmldoc.Element, at place) []xmldoc.Splice {
	at = at.within(e)
	var cuts []xmldoc.Splice
	holdsSecret := false
	for child := range e.Children() {
		if at.isKey(child) || at.isCredential(child) {
			cuts = append(cuts, child.Replace(""))
			holdsSecret = true
		} else {
			cuts = append(cuts, secretCuts(child, at)...)
		}
	}
	if holdsSecret || e.Name().Local == tunnelMethod && len(cuts) > 0 {
		cuts = append(cuts, commentCuts(e)...)
	}
	return cuts
}

// commentCuts removes the comments between an element's children. A secret that was replaced is often left in one.
func commentCuts(e xmldoc.Element) []xmldoc.Splice {
	var cuts []xmldoc.Splice
	for i := 0; i <= e.Len(); i++ {
		gap := e.Gap(i)
		if xmldoc.Trim(gap) == "" {
			continue
		}
		start := e.Child(0).Start() - len(gap)
		if i > 0 {
			start = e.Child(i - 1).End()
		}
		indent := gap[len(strings.TrimRight(gap, xmldoc.Space)):]
		cuts = append(cuts, xmldoc.Splice{Start: start, End: start + len(gap), Text: indent})
	}
	return cuts
}

package notify

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/reslist"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	multipartType = "multipart/mixed"
	infoType      = "application/vnd.3gpp.mcptt-info+xml"
	infoNamespace = "urn:3gpp:ns:mcpttInfo:1.0"
)

// body is what a SUBSCRIBE carries (TS 24.481 §6.3.13). Either part may be missing.
type body struct {
	resources []string
	token     string
	// tokenIsEncrypted says that there is a token, which cannot be read.
	tokenIsEncrypted bool
}

func (n *Notifier) readBody(contentType string, content []byte) (b body, err error) {
	if len(bytes.TrimSpace(content)) == 0 {
		return b, nil
	}
	mediaType, params, _ := mime.ParseMediaType(contentType)
	if isEncryptedType(mediaType) {
		return b, refusal.WrongMediaType.New("the body %s", cannotDecrypt)
	}
	if mediaType != multipartType {
		if mediaType != reslist.MediaType && mediaType != infoType {
			return b, refusal.WrongMediaType.New("the body must be %s or %s", reslist.MediaType, multipartType)
		}
		return b, n.readPart(&b, mediaType, content)
	}
	for parts := multipart.NewReader(bytes.NewReader(content), params["boundary"]); ; {
		part, err := parts.NextPart()
		// Only a bare EOF is the closing boundary.
		if errors.Is(err, io.EOF) && errors.Unwrap(err) == nil {
			return b, nil
		}
		var text []byte
		if err == nil {
			text, err = io.ReadAll(part)
		}
		if err != nil {
			return b, refusal.BadRequest.New("the multipart body does not match its boundary")
		}
		mediaType, _, _ := mime.ParseMediaType(part.Header.Get("Content-Type"))
		if err := n.readPart(&b, mediaType, text); err != nil {
			return b, err
		}
	}
}

func (n *Notifier) readPart(b *body, mediaType string, content []byte) error {
	if isEncryptedType(mediaType) {
		return refusal.WrongMediaType.New("a part of the body %s", cannotDecrypt)
	}
	if mediaType != reslist.MediaType && mediaType != infoType {
		return nil
	}
	doc, err := xmldoc.Parse(xmldoc.Trim(string(content)), n.Limits)
	if err != nil {
		return refusal.BadRequest.New("the %s body is not well-formed: %v", mediaType, err)
	}
	if mediaType == infoType {
		b.readToken(doc.Root())
		return nil
	}
	seen := map[string]bool{}
	b.addEntries(doc.Root(), seen)
	switch {
	case len(b.resources) == 0 && holdsEncryptedData(doc.Root()), slices.ContainsFunc(b.resources, isEncryptedURI):
		return refusal.Forbidden.New("the resource list %s", cannotDecrypt)
	case doc.Root().Name() != reslist.Namespace.Name("resource-lists") || len(b.resources) == 0:
		return refusal.BadRequest.New("the body must be a resource-lists document with an entry for each resource")
	case len(b.resources) > n.MaxResources:
		return refusal.TooLarge.New("the list is over the limit of %d resources", n.MaxResources)
	}
	return nil
}

func (b *body) addEntries(list xmldoc.Element, seen map[string]bool) {
	for nested := range list.All(reslist.Namespace.Name("list")) {
		b.addEntries(nested, seen)
	}
	for entry := range list.All(reslist.Namespace.Name("entry")) {
		// Copy the URI, so that the subscription does not keep the whole message in memory.
		if resource := strings.Clone(xmldoc.Trim(entry.Attr("uri"))); !seen[resource] {
			seen[resource] = true
			b.resources = append(b.resources, resource)
		}
	}
}

func (b *body) readToken(info xmldoc.Element) {
	if text, found := descend(info, "mcptt-Params", "mcptt-access-token", "mcpttString"); found {
		b.token = xmldoc.Trim(text.Text())
	}
	if token, found := descend(info, "mcptt-Params", "mcptt-access-token"); found {
		b.tokenIsEncrypted = token.Attr("type") == "Encrypted" || holdsEncryptedData(token)
	} else {
		b.tokenIsEncrypted = holdsEncryptedData(info)
	}
}

// descend follows a path in an mcpttinfo document. It also takes elements in
// no namespace, as MCOP's client can send them.
func descend(at xmldoc.Element, path ...string) (xmldoc.Element, bool) {
	for _, local := range path {
		next, ok := at.First(xmldoc.Name{Space: infoNamespace, Local: local})
		if !ok {
			next, ok = at.First(xmldoc.Name{Local: local})
		}
		if !ok {
			return next, false
		}
		at = next
	}
	return at, true
}

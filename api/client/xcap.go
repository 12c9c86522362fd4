package client

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

// The application usages that have a function for their addresses.
const (
	GroupsAUID = "org.openmobilealliance.groups"
	ListsAUID  = "resource-lists"
)

// Document is a document or one of its nodes.
type Document struct {
	Body      string
	MediaType string
	// ETag is the whole document's, with its quotes.
	ETag string
}

// GroupAddress returns the address of a group, whoever owns it. An address is
// escaped, and starts below the XCAP root.
func GroupAddress(id string) string { return GroupsAUID + "/global/byGroupID/" + url.PathEscape(id) }

// ListsAddress returns the address of a user's resource lists.
func ListsAddress(user string) string { return UserAddress(ListsAUID, user, "index") }

// UserAddress returns the address of a document in a user's tree.
func UserAddress(auid, user, name string) string {
	return url.PathEscape(auid) + "/users/" + url.PathEscape(user) + "/" + url.PathEscape(name)
}

// GlobalAddress returns the address of a document in the global tree.
func GlobalAddress(auid, name string) string {
	return url.PathEscape(auid) + "/global/" + url.PathEscape(name)
}

// NodeAddress returns the address of what a selector, such as
// group/list-service/@uri, selects in a document. Each binding is like xmlns(x=urn:example).
func NodeAddress(document, selector string, bindings ...string) string {
	address := document + "/~~/" + strings.ReplaceAll(url.PathEscape(selector), "%2F", "/")
	if len(bindings) > 0 {
		address += "?" + url.PathEscape(strings.Join(bindings, ""))
	}
	return address
}

const xcapRoot = "/xcap-root/"

func xcapPath(address string) string { return xcapRoot + strings.TrimPrefix(address, xcapRoot) }

// Get returns the document or node at an address.
func (c *Client) Get(ctx context.Context, address string, conditions ...Condition) (Document, error) {
	return c.fetch(ctx, xcapPath(address), conditions)
}

func (c *Client) fetch(ctx context.Context, path string, conditions []Condition) (Document, error) {
	response, err := c.send(ctx, http.MethodGet, path, headerOf(conditions), nil)
	if err != nil {
		return Document{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return Document{}, err
	}
	return Document{Body: string(body), MediaType: response.Header.Get("Content-Type"), ETag: etagOf(response)}, nil
}

// Put creates or replaces the document or node at an address. The media type may
// be left out for a node, a group or resource lists. The document's ETag is no condition.
func (c *Client) Put(ctx context.Context, address string, doc Document, conditions ...Condition) (Written, error) {
	path, header := xcapPath(address), headerOf(conditions)
	header.Set("Content-Type", cmp.Or(doc.MediaType, mediaTypeAt(path)))
	response, err := c.send(ctx, http.MethodPut, path, header, strings.NewReader(doc.Body))
	if err != nil {
		return Written{}, err
	}
	defer response.Body.Close()
	return writtenOf(response), nil
}

// Delete deletes the document or node at an address.
func (c *Client) Delete(ctx context.Context, address string, conditions ...Condition) (Written, error) {
	return c.remove(ctx, xcapPath(address), conditions)
}

var attributeStep = regexp.MustCompile(`/@[^/\]"']+$`)

func mediaTypeAt(path string) string {
	path, _, _ = strings.Cut(path, "?")
	path, _ = url.PathUnescape(path) // a bad escape fails the request
	_, selector, isNode := strings.Cut(path, "/~~/")
	switch {
	case attributeStep.MatchString(selector):
		return "application/xcap-att+xml"
	case isNode:
		return "application/xcap-el+xml"
	case strings.HasPrefix(path, xcapRoot+GroupsAUID+"/"):
		return "application/vnd.oma.poc.groups+xml"
	case strings.HasPrefix(path, xcapRoot+ListsAUID+"/"):
		return "application/resource-lists+xml"
	}
	return "application/xml"
}

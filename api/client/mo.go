package client

import (
	"context"
	"net/http"
	"strings"
)

// ObjectForm is a media type in which a management object is sent.
type ObjectForm string

// The forms of a management object.
const (
	TNDS ObjectForm = "application/vnd.syncml.dmtnds+xml"
	JSON ObjectForm = "application/json"
)

// ManagementObject returns the OMA DM tree of the group or configuration document at
// an address. A group's is for a user, or with "" for the caller. Its ETag is the tree's own.
func (c *Client) ManagementObject(ctx context.Context, address, user string, form ObjectForm, conditions ...Condition) (Document, error) {
	accept := func(h http.Header) { h.Set("Accept", string(form)) }
	path := parameters{"user": user}.after(apiRoot + "/mo/" + strings.TrimPrefix(address, xcapRoot))
	return c.fetch(ctx, path, append([]Condition{accept}, conditions...))
}

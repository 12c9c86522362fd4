package client

import (
	"context"
	"net/http"
)

// Init is what a new system is set up with. Only the Domain is needed.
type Init struct {
	Domain string `json:"domain"`
	// CallServer is the SIP URI of the MC service server.
	CallServer string `json:"callServer,omitempty"`
	// IdentityURL is that of the identity server. Its endpoints are taken to be /authorize and /token below it.
	IdentityURL string `json:"identityUrl,omitempty"`
	KMSURL      string `json:"kmsUrl,omitempty"`
}

// InitReport says what Init did, and what is left to do.
type InitReport struct {
	// Created and Kept are the addresses of the documents that it stored, and of those that were there.
	Created []string `json:"created"`
	Kept    []string `json:"kept"`
	Site    Site     `json:"site"`
	// OthersGroups are the first 1,000 of the groups that others own. Their owners can still put them on any radio.
	OthersGroups     []OwnedGroup `json:"othersGroups"`
	OthersGroupCount int          `json:"othersGroupCount"`
	Warnings         []string     `json:"warnings,omitempty"`
}

// OwnedGroup is a group and its owner.
type OwnedGroup struct {
	ID    string `json:"id"`
	Owner string `json:"owner"`
}

// Addresses are where the default initial configuration sends radios. A change leaves alone those that are "".
type Addresses struct {
	// ServerURL is that of gms.
	ServerURL             string `json:"serverUrl,omitempty"`
	CallServer            string `json:"callServer,omitempty"`
	AuthorizationEndpoint string `json:"authorizationEndpoint,omitempty"`
	TokenEndpoint         string `json:"tokenEndpoint,omitempty"`
	KMSURL                string `json:"kmsUrl,omitempty"`
	// PLMN is the home network's country and network code, such as 23415.
	PLMN string `json:"plmn,omitempty"`
}

// Site is the settings of a whole system.
type Site struct {
	// Domain completes bare IDs. It is "" until Init has run.
	Domain string `json:"domain"`
	Addresses
	// Needs are the addresses that no real radio can use yet.
	Needs []Need `json:"needs"`
	ETag  string `json:"etag"`
}

// Need is a setting that still needs a real value.
type Need struct {
	// Setting is the JSON name of one of the Addresses, or "" for something else.
	Setting string `json:"setting"`
	Message string `json:"message"`
}

// Init stores what radios need to start, and the templates. It overwrites nothing.
func (c *Client) Init(ctx context.Context, in Init) (InitReport, error) {
	report, _, err := write[InitReport](ctx, c, http.MethodPost, "/init", in, nil)
	return report, err
}

// Site returns the system's domain and addresses.
func (c *Client) Site(ctx context.Context) (Site, error) { return get[Site](ctx, c, "/site") }

// ChangeSite changes the addresses that are given.
func (c *Client) ChangeSite(ctx context.Context, change Addresses, conditions ...Condition) (Site, Written, error) {
	return write[Site](ctx, c, http.MethodPatch, "/site", change, conditions)
}

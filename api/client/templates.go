package client

import (
	"context"
	"net/http"
	"net/url"
)

// Template is a named set of rights, from which users' profiles are derived.
type Template struct {
	Name string `json:"name"`
	// Rights are names, such as emergency-call.
	Rights []string `json:"rights"`
	// Default says that it is the template of every user who is given no other.
	Default bool   `json:"default"`
	ETag    string `json:"etag"`
}

// Right is something that a template may allow.
type Right struct {
	Name string `json:"name"`
	// Title completes "The user may …".
	Title string `json:"title"`
	// Elements are those that it sets in a profile.
	Elements []string `json:"elements"`
}

// TemplateList is every template, by name, and every right that one may have.
type TemplateList struct {
	Templates []Template `json:"templates"`
	Rights    []Right    `json:"rights"`
}

func templatePath(name string) string { return "/templates/" + url.PathEscape(name) }

// Templates returns them all.
func (c *Client) Templates(ctx context.Context) (TemplateList, error) {
	return get[TemplateList](ctx, c, "/templates")
}

// Template returns one template.
func (c *Client) Template(ctx context.Context, name string, conditions ...Condition) (Template, error) {
	return get[Template](ctx, c, templatePath(name), conditions...)
}

// PutTemplate creates a template, or replaces all its rights.
func (c *Client) PutTemplate(ctx context.Context, name string, rights []string, conditions ...Condition) (Template, Written, error) {
	return write[Template](ctx, c, http.MethodPut, templatePath(name), Template{Name: name, Rights: append([]string{}, rights...)}, conditions)
}

// DeleteTemplate deletes a template that no user has.
func (c *Client) DeleteTemplate(ctx context.Context, name string, conditions ...Condition) error {
	_, err := c.remove(ctx, apiRoot+templatePath(name), conditions)
	return err
}

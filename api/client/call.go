package client

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

const apiRoot = "/api/v1"

// Condition makes a request depend on a document's ETag. A write whose condition
// fails gives ErrPreconditionFailed.
type Condition func(http.Header)

// IfMatch asks that the document still has an ETag. "" asks nothing.
func IfMatch(etag string) Condition { return condition("If-Match", etag) }

// IfNoneMatch asks that the document has another ETag, or a read gives
// ErrNotModified. "*" asks that there is no document yet, and "" nothing.
func IfNoneMatch(etag string) Condition { return condition("If-None-Match", etag) }

func condition(name, etag string) Condition {
	return func(h http.Header) {
		if etag != "" {
			h.Set(name, etag)
		}
	}
}

func headerOf(conditions []Condition) http.Header {
	header := http.Header{}
	for _, set := range conditions {
		set(header)
	}
	return header
}

// Written is the outcome of a write.
type Written struct {
	// ETag is the document's new one, with its quotes.
	ETag string
	// Created says that the document, member, rule or node is new.
	Created  bool
	Warnings []string
	// Change is the ID to give to Undo. It is 0 if nothing changed, and for a caller who is no administrator.
	Change int64
}

// etagOf returns an answer's ETag as gms gave it. A proxy that compresses the answer
// marks the ETag as weak, and a strict server lets no weak ETag pass If-Match.
func etagOf(response *http.Response) string {
	return strings.TrimPrefix(response.Header.Get("ETag"), "W/")
}

func writtenOf(response *http.Response) Written {
	written := Written{ETag: etagOf(response), Created: response.StatusCode == http.StatusCreated, Change: changeOf(response)}
	for _, warning := range response.Header.Values("Warning") {
		if text, err := strconv.Unquote(strings.TrimPrefix(warning, "299 gms ")); err == nil {
			warning = text
		}
		written.Warnings = append(written.Warnings, warning)
	}
	return written
}

// exchange sends a request to the JSON API, and decodes the answer.
func exchange[Out any](ctx context.Context, c *Client, method, path string, header http.Header, body io.Reader) (Out, Written, error) {
	var out Out
	response, err := c.send(ctx, method, apiRoot+path, header, body)
	if err != nil {
		return out, Written{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return out, Written{}, fmt.Errorf("the answer of %s broke off: %w", c.url, err)
	}
	if response.StatusCode != http.StatusNoContent {
		if err := json.Unmarshal(text, &out); err != nil {
			return out, Written{}, fmt.Errorf("%s does not answer as gms does: %w", c.url, err)
		}
	}
	return out, writtenOf(response), nil
}

func get[Out any](ctx context.Context, c *Client, path string, conditions ...Condition) (Out, error) {
	out, _, err := exchange[Out](ctx, c, http.MethodGet, path, headerOf(conditions), nil)
	return out, err
}

func write[Out, In any](ctx context.Context, c *Client, method, path string, in In, conditions []Condition) (Out, Written, error) {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false) // it would make each angle bracket of a document six bytes
	if err := encoder.Encode(in); err != nil {
		var none Out
		return none, Written{}, err
	}
	header := headerOf(conditions)
	header.Set("Content-Type", "application/json")
	return exchange[Out](ctx, c, method, path, header, &body)
}

func (c *Client) remove(ctx context.Context, path string, conditions []Condition) (Written, error) {
	response, err := c.send(ctx, http.MethodDelete, path, headerOf(conditions), nil)
	if err != nil {
		return Written{}, err
	}
	defer response.Body.Close()
	return writtenOf(response), nil
}

// parameters are those of a query. Each that is "" is left out.
type parameters map[string]string

func (p parameters) after(path string) string {
	values := url.Values{}
	for name, value := range p {
		if value != "" {
			values.Set(name, value)
		}
	}
	if len(values) == 0 {
		return path
	}
	return path + "?" + values.Encode()
}

// number writes a parameter that 0 leaves out.
func number[N int | int64](n N) string {
	if n == 0 {
		return ""
	}
	return strconv.FormatInt(int64(n), 10)
}

// allPages yields the items of a page and of all that follow it. An error is the last thing yielded.
func allPages[T any](first string, fetch func(after string) (items []T, next string, err error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for after := first; ; {
			items, next, err := fetch(after)
			if err != nil {
				var none T
				yield(none, err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
			if next == "" {
				return
			}
			after = next
		}
	}
}

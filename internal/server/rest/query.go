package rest

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

// query reads a request's parameters, and keeps the first fault that it meets.
type query struct {
	url.Values
	err error
}

// query takes a semicolon as itself, since URIs hold them. net/url would drop
// the parameter, and with it a filter.
func (r request) query() *query {
	values, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, ";", "%3B"))
	if err != nil {
		return &query{values, refusal.BadRequest.New("the query cannot be read: %.100v", err)}
	}
	return &query{Values: values}
}

// uri returns a parameter that holds no spaces, so that tel:+1 may be sent unescaped.
func (q *query) uri(name string) string {
	return strings.ReplaceAll(strings.TrimSpace(q.Get(name)), " ", "+")
}

// number returns 0 for a parameter that is missing.
func (q *query) number(name string) int64 {
	if q.Get(name) == "" {
		return 0
	}
	n, err := positive(name, q.Get(name))
	if q.err == nil {
		q.err = err
	}
	return n
}

func (q *query) limit() int {
	const usual, most = 100, 1000
	if n := q.number("limit"); n > 0 {
		return int(min(n, most))
	}
	return usual
}

func positive(name, text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 63) // which leaves room to add one
	if err != nil || n < 1 {
		return 0, refusal.BadRequest.New("%s is %.40q; it must be a whole number from 1", name, text)
	}
	return n, nil
}

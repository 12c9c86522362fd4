package console

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

// typed returns what a form sent; nothing for a GET.
func (r request) typed() typedForm { return typedForm(r.PostForm) }

// selected returns the values of the ticked boxes of a list.
func (r request) selected(name string) ([]string, error) {
	const mostSelected = 200
	values := slices.Compact(slices.Sorted(slices.Values(r.PostForm[name])))
	switch {
	case len(values) == 0:
		return nil, refusal.BadRequest.New("nobody is selected; tick the box beside each name first")
	case len(values) > mostSelected:
		return nil, refusal.TooLarge.New("more than the limit of %d are selected; take a page at a time", mostSelected)
	}
	return values, nil
}

func ifMatch(etag string) xcap.Preconditions {
	return xcap.Preconditions{IfMatch: []string{xcap.Unquote(etag)}}
}

func ifPresent() xcap.Preconditions { return xcap.Preconditions{IfMatch: []string{"*"}} }

func ifAbsent() xcap.Preconditions { return xcap.Preconditions{IfNoneMatch: []string{"*"}} }

// formProblem is why a form has come back. It is the data of the partial "problem", and zero for a fresh form.
type formProblem struct {
	Message string
	refused int
}

func (c *Console) problemOf(w http.ResponseWriter, r request, err error) formProblem {
	refused := refusal.Prepare(w, r.Request, c.Log, err)
	return formProblem{refused.Message, refused.Kind.Status()}
}

func (p formProblem) status() int { return max(p.refused, http.StatusOK) }

func withWarnings(notice string, warnings []string) string {
	var text strings.Builder
	text.WriteString(notice)
	for _, warning := range warnings {
		text.WriteString(" Warning: " + warning + ".")
	}
	return text.String()
}

// question is the page that asks before a step which takes something away.
type question struct {
	Title, Consequence, Button string
	// Names are those whom it concerns, if they are several.
	Names []string
	// Confirm is the value with which the form comes again. Back is where Cancel leads.
	Confirm, Back string
	Fields        url.Values
}

func (q question) isConfirmedBy(r request) bool { return r.PostForm.Get("confirm") == q.Confirm }

// ask shows a question whose button sends the same form again, confirmed.
func (c *Console) ask(w http.ResponseWriter, r request, q question) error {
	q.Fields = url.Values{}
	for name, values := range r.PostForm {
		if name != "csrf" && name != "confirm" {
			q.Fields[name] = values
		}
	}
	return render(c, w, r, http.StatusOK, "question", q.Title, q)
}

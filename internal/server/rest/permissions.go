package rest

import (
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
)

func (api *API) permissions(w http.ResponseWriter, r request) error {
	p, err := api.Groups.Permissions(r.Context(), r.who, r.param("id"), r.param("user"))
	if err == nil {
		body := append(appendPermissions(make([]byte, 0, 4096), p), '\n')
		w.Header().Add("Vary", "Accept-Encoding")
		send(w, http.StatusOK, jsonType, r.compressor.Encode(w, r.Request, "", body))
	}
	return err
}

func (api *API) membersPermissions(w http.ResponseWriter, r request) error {
	q := r.query()
	after, limit := uri.Canonical(q.uri("after")), q.limit()
	if q.err != nil {
		return q.err
	}
	page, next, err := api.Groups.MembersPermissions(r.Context(), r.who, r.param("id"), after, limit)
	if err != nil {
		return err
	}
	body := []byte(`{"members": [`)
	for i, p := range page {
		if i > 0 {
			body = append(body, ',')
		}
		body = appendPermissions(append(body, '\n'), p)
	}
	body = append(body, "\n]"...)
	if next != "" {
		body = appendString(append(body, `, "next": `...), next)
	}
	body = append(body, "}\n"...)
	return sendUnlessKnown(w, r, digest(body), jsonType, body)
}

func (api *API) decisionTable(w http.ResponseWriter, r request) error {
	table, err := api.Groups.DecisionTable(r.Context(), r.who, r.param("id"))
	if err != nil {
		return err
	}
	return answerList(w, r, table)
}

// appendPermissions writes an action a line, in the table's order, so that a person
// can read the answer and grep can search it.
func appendPermissions(body []byte, p groups.Permissions) []byte {
	body = appendString(append(body, `{"group": `...), p.Group)
	body = appendString(append(body, `, "user": `...), p.User)
	body = strconv.AppendBool(append(body, `, "member": `...), p.Member)
	if p.ETag != "" {
		body = appendString(append(body, `, "etag": `...), xcap.Quote(p.ETag))
	}
	body = append(body, `, "actions": {`...)
	for i, d := range p.Decisions {
		if i > 0 {
			body = append(body, ',')
		}
		body = appendDecision(body, groupdoc.Actions[i].Name, d)
	}
	return append(body, "\n}}"...)
}

func appendDecision(body []byte, action string, d rules.Decision) []byte {
	body = append(body, "\n  \""+action+`": {"allowed": `+strconv.FormatBool(d.Allowed())+`, "reason": "`+string(d.Reason)+`", "rules": [`...)
	for i, id := range d.Rules {
		if i > 0 {
			body = append(body, ", "...)
		}
		body = appendString(body, id)
	}
	body = append(body, ']')
	if d.Warning != 0 {
		body = append(body, `, "warning": `+strconv.Itoa(d.Warning)...)
	}
	if d.ForbiddenBy != "" {
		body = append(body, `, "profile": {"allowed": false, "element": "`+d.ForbiddenBy+`"}`...)
	}
	return append(body, '}')
}

func appendString(body []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // every string can be written
	return append(body, quoted...)
}

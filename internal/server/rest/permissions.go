package rest

import (
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xcap"
)

// permissions writes an action a line, in the table's order, so that a person
// can read the answer and grep can search it.
func (api *API) permissions(w http.ResponseWriter, r request) error {
	p, err := api.Groups.Permissions(r.Context(), r.who, r.param("id"), r.param("user"))
	if err != nil {
		return err
	}
	body := appendString(append(make([]byte, 0, 4096), `{"group": `...), p.Group)
	body = appendString(append(body, `, "user": `...), r.param("user"))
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
	send(w, http.StatusOK, "application/json", append(body, "\n}}\n"...))
	return nil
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

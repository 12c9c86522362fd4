package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func ruleSet(w http.ResponseWriter, r request, view xdm.GroupView) error {
	return answerRead(w, r, view.ETag, client.RuleSet{Rules: orEmpty(groupedit.Rules(view.Group))})
}

func ruleOf(g *groupdoc.Group, id string) (client.Rule, bool) {
	for _, rule := range groupedit.Rules(g) {
		if rule.ID == id {
			return rule, true
		}
	}
	return client.Rule{}, false
}

func rule(w http.ResponseWriter, r request, view xdm.GroupView) error {
	found, ok := ruleOf(view.Group, r.param("rule"))
	if !ok {
		return refusal.NotFound.New("%s shows no rule %.200s", view.Group.ID, r.param("rule"))
	}
	return answerRead(w, r, view.ETag, found)
}

func (api *API) putRule(w http.ResponseWriter, r request) error {
	wanted, err := readJSON[client.Rule](r, api.MaxBytes)
	if err != nil {
		return err
	}
	if wanted.ID != "" && wanted.ID != r.param("rule") {
		return otherID(wanted.ID)
	}
	wanted.ID = r.param("rule")
	var existed bool
	doc, written, err := api.edit(r, func(doc *xmldoc.Document) (*xmldoc.Document, error) {
		_, existed = ruleOf(groupOf(doc), wanted.ID)
		return groupedit.PutRule(doc, wanted)
	})
	if err != nil {
		return err
	}
	stored, _ := ruleOf(groupOf(doc), wanted.ID) // it was just put there
	return answerWrite(w, !existed, written, stored)
}

func (api *API) removeRule(w http.ResponseWriter, r request) error {
	_, written, err := api.edit(r, func(doc *xmldoc.Document) (*xmldoc.Document, error) {
		return groupedit.RemoveRule(doc, r.param("rule"))
	})
	if err == nil {
		answerRemoval(w, written)
	}
	return err
}

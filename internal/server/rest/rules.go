package rest

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
)

func ruleSet(w http.ResponseWriter, r request, view groups.View) error {
	return answerRead(w, r, view.ETag, client.RuleSet{Rules: orEmpty(groupedit.Rules(view.Group))})
}

func rule(w http.ResponseWriter, r request, view groups.View) error {
	found, ok := groups.RuleOf(view.Group, r.param("rule"))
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
	changed, created, err := api.Groups.PutRule(r.Context(), r.who, r.param("id"), r.conditions(), wanted)
	if err != nil {
		return err
	}
	stored, _ := groups.RuleOf(changed.Group, wanted.ID) // it was just put there
	return answerWrite(w, created, changed.Written(), stored)
}

func (api *API) removeRule(w http.ResponseWriter, r request) error {
	changed, err := api.Groups.RemoveRule(r.Context(), r.who, r.param("id"), r.conditions(), r.param("rule"))
	if err == nil {
		answerRemoval(w, changed.Written())
	}
	return err
}

package rest

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
)

// members pages by an entry and not by an offset, which a removal would make skip somebody.
func members(w http.ResponseWriter, r request, view groups.View) error {
	q := r.query()
	after, limit := uri.Canonical(q.uri("after")), q.limit()
	if q.err != nil {
		return q.err
	}
	entries, from := view.Group.Members, 0
	if after != "" {
		from = 1 + slices.IndexFunc(entries, func(m groupdoc.Member) bool { return m.IDs[0] == after })
		if from == 0 {
			return refusal.Conflict.New("%.200s, after whom the page starts, is not in the list now; start again", after)
		}
	}
	to := min(from+limit, len(entries))
	page := client.MemberPage{Members: orEmpty(groupedit.Members(view.Group, from, to))}
	if to < len(entries) {
		page.Next = entries[to-1].IDs[0]
	}
	return answerRead(w, r, view.ETag, page)
}

func (api *API) effectiveMembers(w http.ResponseWriter, r request) error {
	q := r.query()
	after, limit := uri.Canonical(q.uri("after")), q.limit()
	if q.err != nil {
		return q.err
	}
	all, err := api.Groups.EffectiveMembers(r.Context(), r.who, r.param("id"))
	if err != nil {
		return err
	}
	all = slices.DeleteFunc(all, func(m groups.EffectiveMember) bool { return m.ID <= after })
	slices.SortFunc(all, func(a, b groups.EffectiveMember) int { return cmp.Compare(a.ID, b.ID) })
	page := client.EffectiveMemberPage{Members: []client.EffectiveMember{}}
	if len(all) > limit {
		all = all[:limit]
		page.Next = all[limit-1].ID
	}
	for _, m := range all {
		page.Members = append(page.Members, m.Describe())
	}
	return answerList(w, r, page)
}

func member(w http.ResponseWriter, r request, view groups.View) error {
	m, found := groupedit.Member(view.Group, r.param("user"))
	if !found {
		return refusal.NotFound.New("%s shows no entry for %.200s", view.Group.ID, r.param("user"))
	}
	return answerRead(w, r, view.ETag, m)
}

func (api *API) putMember(w http.ResponseWriter, r request) error {
	// The id is taken too, so that an entry that was read can be sent back.
	wanted, err := readOptionalJSON[client.Member](r, api.MaxBytes)
	if err != nil {
		return err
	}
	user := r.param("user")
	if wanted.ID != "" && uri.Canonical(wanted.ID) != uri.Canonical(user) {
		return otherID(wanted.ID)
	}
	wanted.ID = user
	changed, created, err := api.Groups.PutMember(r.Context(), r.who, r.param("id"), r.conditions(), wanted)
	if err != nil {
		return err
	}
	m, _ := groupedit.Member(changed.Group, user) // it was just put there
	return answerWrite(w, created, changed.Written(), m)
}

func otherID(id string) error {
	return refusal.BadRequest.New(`the field "id" is %.200q, which is not the ID in the path; leave it out`, id)
}

func (api *API) removeMember(w http.ResponseWriter, r request) error {
	changed, err := api.Groups.RemoveMember(r.Context(), r.who, r.param("id"), r.conditions(), r.param("user"))
	if err == nil {
		answerRemoval(w, changed.Written())
	}
	return err
}

package console

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/when"
)

type keysPage struct {
	groupPage
	Rows []keyRow
	// Problem says why members get no key just now.
	Problem   string
	MayRotate bool
}

type keyRow struct {
	client.Key
	Age string
}

// kmsWarning is "" on a server that has a key management server.
func (c *Console) kmsWarning() string {
	if c.Keys.IsOn() {
		return ""
	}
	return keys.NoKMS
}

func (c *Console) showKeys(w http.ResponseWriter, r request, p groupPage) error {
	list, err := c.Keys.List(r.Context(), r.who, r.group())
	if err != nil {
		return err
	}
	page := keysPage{groupPage: p.on(r, "Keys"), Problem: list.Problem, MayRotate: p.view.MayWrite && c.Keys.IsOn() && p.view.Group.IsProtected()}
	for _, key := range list.Keys {
		page.Rows = append(page.Rows, keyRow{key, when.Age(key.Activation, c.Documents.Config().Now())})
	}
	return render(c, w, r, http.StatusOK, "groupkeys", page.title(), page)
}

func (c *Console) rotateKey(w http.ResponseWriter, r request, p groupPage) error {
	q := question{
		Title: "Replace the key of " + groups.Title(p.view.Group) + "?", Button: "Replace the key",
		Consequence: "Every member's radio needs the new key to talk in the group. This cannot be undone.",
		Confirm:     "rotate", Back: groupURL(p.view.Group.ID) + "/keys",
	}
	if !q.isConfirmedBy(r) {
		if !p.view.MayWrite {
			return refusal.Forbidden.New("a group's key is replaced by its owner or an administrator")
		}
		return c.ask(w, r, q)
	}
	list, err := c.Keys.Rotate(r.Context(), r.who, r.group())
	if err != nil {
		return err
	}
	if list.Problem != "" {
		return redirect(w, r, q.Back, "Retired the key. No new one can be handed out yet.")
	}
	return redirect(w, r, q.Back, "Replaced the key.")
}

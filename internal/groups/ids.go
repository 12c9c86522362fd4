package groups

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// checkNewID requires a free ID in the server's domain, and offers one in place of any other (TS 24.481 §6.3.2.3).
func (p Policy) checkNewID(t *xdm.Transaction, g *membership.Group, report *schema.Report) error {
	if err := uri.Check(g.ID); err != nil {
		problem, err := p.offerID(t, g, fmt.Sprintf("URI syntax error: the group ID is %.80q; %v", g.ID, err))
		return cmp.Or(err, error(xcap.Rejected(g.Document(), problem)))
	}
	fault := fmt.Sprintf("the group ID %s is in use", g.ID)
	if p.Domain != "" && uri.Domain(g.Key) != p.Domain {
		fault = fmt.Sprintf("the group ID %s is outside this server's domain, %s", g.ID, p.Domain)
	} else if holder, err := t.Find(xdm.Key{GroupID: g.Key}); holder == nil {
		return err
	}
	problem, err := p.offerID(t, g, fault)
	report.Record(problem)
	return err
}

// offerID returns the problem of a group's ID, with a free ID that resembles it.
func (p Policy) offerID(t *xdm.Transaction, g *membership.Group, fault string) (schema.Problem, error) {
	const longestKept = 100
	user, domain := uri.User(g.Key), uri.Domain(g.Key)
	if uri.Check(g.ID) != nil {
		user, domain = uri.Slug(cmp.Or(g.Name, user, g.ID)), ""
	}
	if user == "" || len(user) > longestKept {
		user = "group"
	}
	free, err := freeID(t, user, cmp.Or(p.Domain, domain, uri.Domain(g.Owner), "example.org"))
	return schema.Problem{
		Kind: schema.NotUnique, Offset: g.Offset(), Message: fault + "; " + free + " is free", Field: groupdoc.IDField, Alternative: free,
	}, err
}

// freeID tries a user part as it is, then with a number, and then with random letters.
func freeID(t *xdm.Transaction, user, domain string) (string, error) {
	const highestNumber = 9
	for n, suffix := 2, ""; ; n++ {
		id := "sip:" + user + suffix + "@" + domain
		if holder, err := t.Find(xdm.Key{GroupID: uri.Canonical(id)}); holder == nil {
			return id, err
		}
		suffix = "-" + strconv.Itoa(n)
		if n > highestNumber {
			suffix = "-" + strings.ToLower(rand.Text()[:8])
		}
	}
}

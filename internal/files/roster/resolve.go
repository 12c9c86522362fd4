package roster

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// Site is what completes the IDs of a roster.
type Site struct {
	// Domain is that of bare IDs; "" if there is none.
	Domain string
	// Groups returns those that exist. It is called only if a row gives a group by name.
	Groups func() ([]Group, error)
	// Prune refuses a new group that may be meant for one that exists, which would lose those members.
	Prune bool
	// EndsByTitle says that an until column counts even if the user has not chosen it.
	EndsByTitle bool
	// Now is when the rows are imported.
	Now time.Time
}

// Resolved is some rows with whole IDs. Rows leaves out those that have Problems.
type Resolved struct {
	Rows               []client.Row
	Problems, Warnings Findings
	// Lapsed has the rows of the memberships that have ended, which are not in Rows.
	Lapsed []client.Row
	// Completed holds the canonical IDs of the members that were typed with no scheme.
	Completed map[string]bool
}

// Resolve completes the IDs of rows, and checks that the rows agree. Its error is that of the site's Groups.
func Resolve(rows []client.Row, site Site) (*Resolved, error) {
	r := &Resolved{Completed: map[string]bool{}, Rows: make([]client.Row, 0, len(rows))}
	groups, err := newDirectory(rows, site)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		found, groupErr := groups.find(row)
		r.refuse(row, GroupRole, row.Group, groupErr)
		member, memberErr := r.completeMember(row, site.Domain)
		r.refuse(row, MemberRole, row.Member, memberErr)
		if groupErr != nil || memberErr != nil {
			continue
		}
		row.Member, row.SeveralGroups = member, false
		givenName := row.GroupName
		for _, g := range found {
			row.Group, row.GroupName = g.ID, cmp.Or(givenName, g.Name)
			r.Rows = append(r.Rows, row)
		}
	}
	r.admitEnds(site.EndsByTitle)
	r.findDisagreements(GroupNameRole, NameRole, PriorityRole, ParticipantTypeRole, UntilRole)
	r.findLookalikes(groups, site.Prune)
	r.leaveOutLapsed(site.Now)
	return r, nil
}

func (r *Resolved) refuse(row client.Row, role Role, typed string, cause error) {
	switch {
	case cause == nil:
	case errors.Is(cause, uri.ErrNeedsDomain):
		r.Problems.AddCause(cause.Error(), row.Source, "the %s %.80q has no domain, and the server has none to give it; add --domain, or write whole IDs", role, typed)
	default:
		r.Problems.AddCause(string(role)+cause.Error(), row.Source, "the %s is %.80q; %v", role, typed, cause)
	}
}

var (
	personsName = regexp.MustCompile(`^\p{Lu}\p{Ll}+$`)
	// fillers are words that could be IDs, but more often stand in a place that is not taken.
	fillers = wordSet("x, xx, xxx, yes, no, all, everyone, spare, open, free, empty, reserved, unused, pending")
	// capitals is a word such as EMS, which may be a heading.
	capitals = regexp.MustCompile(`^\p{Lu}+$`)
	// spoiledNumber has a separator or an exponent, or a letter that is mistaken for a digit.
	spoiledNumber = regexp.MustCompile(`^\d+(?:[.']\d+|[Ee]\d+|[OolI]+\d+|\d[Oo]+)$`)
	// longNumber has more digits than a radio ID.
	longNumber = regexp.MustCompile(`^\d{10,}$|^\d{3}[.-]\d{3}[.-]\d{4}$`)
)

func (r *Resolved) completeMember(row client.Row, domain string) (string, error) {
	if row.Member == "" {
		return "", nil
	}
	id, err := uri.Complete(row.Member, domain)
	if err != nil || id == row.Member {
		return id, err
	}
	r.Completed[uri.Canonical(id)] = true
	switch host := uri.Domain(id); {
	case fillers[strings.ToLower(row.Member)] || strings.Contains(row.Member, "@") && isPlaceholder(uri.User(id)):
		r.Warnings.Add(row.Source, "the member %q may stand for nobody, and is taken for %s", row.Member, id)
	case spoiledNumber.MatchString(row.Member):
		r.Warnings.Add(row.Source, "the member %q is nearly a whole number, and is taken as it stands, for %s", row.Member, id)
	case personsName.MatchString(row.Member) || capitals.MatchString(row.Member):
		r.Warnings.Add(row.Source, "the member %q looks like a name, and is taken for %s; an ID's letter case counts", row.Member, id)
	case longNumber.MatchString(row.Member):
		r.Warnings.Add(row.Source, "the member %q is taken for %s; if it is a telephone number, write it with + and its country code", row.Member, id)
	case strings.Contains(row.Member, "@") && !strings.Contains(host, ".") && host != "localhost":
		r.Warnings.Add(row.Source, "the domain of the member %.80q has no dot, and may be cut short", row.Member)
	}
	return id, nil
}

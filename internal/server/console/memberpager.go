package console

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
)

// memberPager is the search and the place in a list of members.
type memberPager struct {
	Search             string
	First, Last, Total int
	Previous, Next     string

	page, size int
}

func newMemberPager(r request, size int) memberPager {
	query := r.URL.Query()
	page, _ := strconv.ParseInt(query.Get("page"), 10, 24) // what is no number is the first page
	return memberPager{Search: strings.TrimSpace(query.Get("q")), page: max(int(page), 1), size: size}
}

func (p *memberPager) offset() int { return (p.page - 1) * p.size }

// finds reports whether the search is in a member's ID or name.
func (p *memberPager) finds(g *groupdoc.Group, id string) bool {
	return p.Search == "" || p.findsIn(id) || p.findsIn(personIn(id, g).Name)
}

func (p *memberPager) findsIn(text string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(p.Search))
}

// count sets the total, and moves a page that lies past the end to the last.
func (p *memberPager) count(total int) {
	p.page = min(p.page, max((total+p.size-1)/p.size, 1))
	p.Total, p.First, p.Last = total, p.offset()+1, min(p.offset()+p.size, total)
	if p.page > 1 {
		p.Previous = "?" + p.query(p.page-1).Encode()
	}
	if p.Last < total {
		p.Next = "?" + p.query(p.page+1).Encode()
	}
}

func (p *memberPager) query(page int) url.Values {
	query := url.Values{"page": {strconv.Itoa(page)}}
	if p.Search != "" {
		query.Set("q", p.Search)
	}
	return query
}

package console

import (
	"maps"
	"net/url"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc"
)

// pager is the search, the order and the place in a list that is paged by number.
type pager struct {
	Search, Sort       string
	First, Last, Total int
	Previous, Next     string

	page, size int
	// filters are the rest of the query, which every link keeps.
	filters url.Values
}

func newPager(r request, size int) *pager {
	query := r.URL.Query()
	page, _ := strconv.ParseInt(query.Get("page"), 10, 24) // what is no number is the first page
	p := &pager{Search: strings.TrimSpace(query.Get("q")), Sort: query.Get("sort"), page: max(int(page), 1), size: size, filters: url.Values{}}
	for _, name := range []string{"service", "state"} {
		if value := query.Get(name); value != "" {
			p.filters.Set(name, value)
		}
	}
	return p
}

func (p *pager) offset() int { return (p.page - 1) * p.size }

// finds reports whether the search is in a member's ID or name.
func (p *pager) finds(g *groupdoc.Group, id string) bool {
	return p.Search == "" || p.findsIn(id) || p.findsIn(personIn(id, g).Name)
}

func (p *pager) findsIn(text string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(p.Search))
}

// count sets the total, and moves a page that lies past the end to the last.
func (p *pager) count(total int) {
	p.page = min(p.page, max((total+p.size-1)/p.size, 1))
	p.Total, p.First, p.Last = total, p.offset()+1, min(p.offset()+p.size, total)
	if p.page > 1 {
		p.Previous = "?" + p.query(p.page-1).Encode()
	}
	if p.Last < total {
		p.Next = "?" + p.query(p.page+1).Encode()
	}
}

func (p *pager) query(page int) url.Values {
	query := url.Values{"page": {strconv.Itoa(page)}}
	if p.Search != "" {
		query.Set("q", p.Search)
	}
	if p.Sort != "" {
		query.Set("sort", p.Sort)
	}
	maps.Copy(query, p.filters)
	return query
}

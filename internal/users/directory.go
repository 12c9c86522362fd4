package users

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/membership"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/replica"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
)

// directory knows whom each group and record names, because most names are only in groups' entries.
// It is built when users are first listed. No radio's request needs it.
type directory struct {
	byPath map[string][]mention
	// withLists holds, by path, the ID of each group that has external lists.
	withLists map[string]string
}

// mention is a record, or an ID in an entry. Its strings are copies, so that it keeps no document in memory.
type mention struct {
	userdoc.Record
	// group is "" for a record.
	group string
	// isOtherID says that it is only a member's MCVideo or MCData ID.
	isOtherID bool
}

func newDirectoryCatalog() *replica.Catalog[*directory] {
	return &replica.Catalog[*directory]{
		Prefixes: []string{groupdoc.AUID + "/", userdoc.RecordKind.AUID + "/"},
		NewIndex: func() *directory { return &directory{map[string][]mention{}, map[string]string{}} },
	}
}

func (x *directory) Set(path string, held *replica.Document) {
	delete(x.byPath, path)
	delete(x.withLists, path)
	d := xdm.DocumentOf(held)
	g := groups.Of(d)
	switch {
	case d == nil || g != nil && g.Temporary:
	case g == nil:
		x.byPath[path] = []mention{{Record: meaningOf[*record](d).Record}}
	default:
		group, mentions := strings.Clone(g.Key), make([]mention, 0, len(g.Members))
		for _, m := range g.Members {
			for i, id := range m.IDs {
				mentions = append(mentions, mention{userdoc.Record{ID: strings.Clone(id), Name: strings.Clone(m.Name())}, group, i > 0})
			}
		}
		x.byPath[path] = mentions
		if len(g.Externals) > 0 {
			x.withLists[path] = group
		}
	}
}

// merge gives a user the name in its record, or else that in the first group that gives one, as a profile does.
func (m mention) merge(other mention) mention {
	m.Template, m.isOtherID = cmp.Or(m.Template, other.Template), m.isOtherID && other.isOtherID
	if other.Name != "" && (m.Name == "" || other.group < m.group) {
		m.Name, m.group = other.Name, other.group
	}
	return m
}

// listEveryone returns each ID that has a record or a membership.
func (p *Policy) listEveryone(r *xdm.Reader) (map[string]mention, error) {
	everyone := map[string]mention{}
	add := func(m mention) {
		if known, ok := everyone[m.ID]; ok {
			m = known.merge(m)
		}
		everyone[m.ID] = m
	}
	var withLists []string
	err := xdm.Consult(r, p.directory, func(x *directory) {
		for _, mentions := range x.byPath {
			for _, m := range mentions {
				add(m)
			}
		}
		withLists = slices.Collect(maps.Values(x.withLists))
	})
	if err != nil {
		return nil, err
	}
	for _, id := range withLists {
		g, err := groups.Library(r).Group(id)
		if err != nil {
			return nil, err
		} else if g == nil {
			continue
		}
		listed, err := membership.Listed(groups.Library(r), g)
		if err != nil {
			return nil, err
		}
		for user := range listed {
			add(mention{Record: userdoc.Record{ID: user}})
		}
	}
	return everyone, nil
}

// Query narrows a list of users.
type Query struct {
	// Text is part of a name or an ID, in any letter case and with or without accents. Each of its words may be anywhere in either.
	Text string
	// Suspended keeps only the suspended users, and adds those who have since been removed.
	Suspended bool
}

// List returns, by ID, everyone with a record or a membership whom a query selects. It is for administrators and servers.
func (s *Service) List(ctx context.Context, who auth.Identity, q Query) ([]client.UserSummary, error) {
	r, err := s.beginReading(ctx, who, false)
	if err != nil {
		return nil, err
	}
	everyone, err := s.policy.listEveryone(r)
	if err != nil {
		return nil, err
	}
	hasTemplates, err := HasTemplates(r)
	if err != nil {
		return nil, err
	}
	suspended := map[string]bool{}
	err = xdm.Consult(r, s.policy.suspensions, func(x *suspensionIndex) {
		for _, last := range x.byPath {
			if id := last.IDs[0]; last.IsActive() {
				suspended[id] = true
			}
		}
	})
	for id := range suspended {
		if _, known := everyone[id]; !known && q.Suspended {
			everyone[id] = mention{Record: userdoc.Record{ID: id}}
		}
	}
	users, words := []client.UserSummary{}, strings.Fields(plain(q.Text))
	for id, m := range everyone {
		if m.isOtherID && !suspended[id] || q.Suspended && !suspended[id] || !m.holds(words) {
			continue
		}
		user := client.UserSummary{ID: id, Name: m.Name, Suspended: suspended[id]}
		if hasTemplates {
			user.Template = m.TemplateName()
		}
		users = append(users, user)
	}
	slices.SortFunc(users, func(a, b client.UserSummary) int { return cmp.Compare(a.ID, b.ID) })
	return users, err
}

func (m mention) holds(words []string) bool {
	if len(words) == 0 {
		return true
	}
	text := plain(m.Name + " " + m.ID)
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

// plain returns a text as it is searched: in lower case, with no accents, and with one kind of apostrophe.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '’':
			return '\''
		case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r):
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
}

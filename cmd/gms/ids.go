package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/uri"
)

// typedIDs are the values of an argument or a flag that holds IDs. connectAbout replaces each with the whole ID.
type typedIDs struct {
	// what names them in errors.
	what  string
	texts []*string
	// mayBeNames says that they are of groups that exist, which may also be given by name.
	mayBeNames bool
	// mayBeDeleted says that a name which no group has now is looked for in the log.
	mayBeDeleted bool
}

func userIDs(texts ...*string) typedIDs { return typedIDs{what: "user", texts: texts} }

func groupIDsOrNames(texts ...*string) typedIDs {
	return typedIDs{what: "group", texts: texts, mayBeNames: true}
}

// groupID is for a group that need not exist, where a name could lead to another group than the one meant.
func groupID(text *string) typedIDs { return typedIDs{what: "group", texts: []*string{text}} }

// optionalUserID is for a flag that may be left out.
func optionalUserID(what string, text *string) typedIDs {
	if *text == "" {
		return typedIDs{}
	}
	return typedIDs{what: what, texts: []*string{text}}
}

func each(texts []string) []*string {
	pointers := make([]*string, len(texts))
	for i := range texts {
		pointers[i] = &texts[i]
	}
	return pointers
}

// requireIDs refuses what is not the whole ID of a user or a group.
func requireIDs(what string, ids ...string) error {
	for _, id := range ids {
		if uri.Check(id) == nil {
			continue
		}
		meant, err := uri.Complete(id, "")
		switch {
		case err == nil:
			return badUsage{fmt.Errorf("the %s %q has no scheme; write %s", what, id, meant)}
		case errors.Is(err, uri.ErrNeedsDomain):
			return badUsage{fmt.Errorf("the %s %q has no scheme; write its whole ID, like sip:name@example.org or tel:+15550100", what, id)}
		}
		return badUsage{fmt.Errorf("the %s is %q; %w", what, id, err)}
	}
	return nil
}

// connectAbout connects, and makes whole IDs of what was typed. Until gms init has run, only whole IDs are taken.
// Those cost no request.
func (f *serverFlags) connectAbout(ctx context.Context, arguments ...typedIDs) (*client.Client, error) {
	var notWhole error
	for _, argument := range arguments {
		for _, text := range argument.texts {
			notWhole = cmp.Or(notWhole, requireIDs(argument.what, *text))
		}
	}
	server, err := f.connect()
	if err != nil || notWhole == nil {
		return server, errors.Join(err, notWhole)
	}
	site, err := server.Site(ctx)
	if err != nil && !errors.Is(err, client.ErrNotFound) { // an older server has no site
		return nil, err
	}
	if site.Domain == "" {
		return nil, notWhole
	}
	for _, argument := range arguments {
		for _, text := range argument.texts {
			if *text, err = argument.complete(ctx, server, site.Domain, *text); err != nil {
				return nil, err
			}
		}
	}
	return server, nil
}

func (t typedIDs) complete(ctx context.Context, server *client.Client, domain, typed string) (string, error) {
	id, notAnID := uri.Complete(typed, domain)
	isAddress := strings.Contains(typed, "@") && !strings.Contains(typed, " ")
	if !t.mayBeNames || id == typed || isAddress || uri.Slug(typed) == "" {
		if notAnID != nil {
			return "", badUsage{fmt.Errorf("the %s is %q; %w", t.what, typed, notAnID)}
		}
		return id, nil
	}
	found, err := findGroups(ctx, server, domain, typed)
	if err == nil && len(found) == 0 && t.mayBeDeleted {
		found, err = findDeletedGroups(ctx, server, id, typed)
	}
	switch {
	case err != nil:
		return "", err
	case len(found) > 1:
		return "", badUsage{fmt.Errorf("the group %q may be %s; write the whole ID of the one that is meant", typed, strings.Join(found, " or "))}
	case len(found) == 1:
		return found[0], nil
	case notAnID != nil && t.mayBeDeleted:
		return "", fmt.Errorf("no group is named %q, nor was one that was deleted lately; write its ID", typed)
	case notAnID != nil:
		return "", fmt.Errorf("no group is named %q; gms group list shows the names and IDs", typed)
	}
	return id, nil
}

// findGroups returns the ID of every group that a text may mean: as its bare ID, its name, or the slug of its name.
func findGroups(ctx context.Context, server *client.Client, domain, typed string) ([]string, error) {
	typed = norm.NFC.String(typed)
	bareIDs := []string{uri.Canonical("sip:" + typed + "@" + domain), uri.Canonical("sip:" + strings.ToLower(typed) + "@" + domain)}
	var found []string
	for g, err := range server.AllGroups(ctx, client.GroupQuery{Text: longestWord(typed), Limit: 1000}) {
		if err != nil {
			return nil, err
		}
		if slices.Contains(bareIDs, uri.Canonical(g.ID)) || namesGroup(typed, g.Name) {
			found = append(found, g.ID)
		}
	}
	return found, nil
}

// namesGroup reports whether a text is a group's name, or the slug of that.
func namesGroup(typed, name string) bool { return isSameName(name, typed) || uri.Slug(name) == typed }

// isSameName ignores letter case and spacing, as an import does.
func isSameName(a, b string) bool {
	return slices.EqualFunc(strings.Fields(norm.NFC.String(a)), strings.Fields(norm.NFC.String(b)), strings.EqualFold)
}

// longestWord is what to search for, since a name, its slug and its ID differ between their words.
func longestWord(text string) string {
	var longest string
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if len(word) > len(longest) {
			longest = word
		}
	}
	return longest
}

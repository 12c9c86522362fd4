package roster

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/files/roster/sheet"
	"github.com/mcx-gms/gms/internal/uri"
)

var (
	// listSeparator never stands inside an ID or a group's name.
	listSeparator = regexp.MustCompile(`[\r\n|]+`)
	// severalURIs finds a second ID in what would pass for one URI with parameters.
	severalURIs = regexp.MustCompile(`(?i)[,;](?:sips?|tel):|;\+|;\d+(?:;|$)`)
	// mailbox is an address as a mail program writes it, such as Lee, Ann <ann@example.org>.
	mailbox = regexp.MustCompile(`[^<>@]*<([^<>\s]+)>[\s,;]*`)
	// commaForDot is a slip such as ann@example,org.
	commaForDot = regexp.MustCompile(`@[^.@\s,;]+,\pL{2,3}$`)
	idSeparator = regexp.MustCompile(`[,;]|\s[/&]\s`)
)

// longestID bounds the work of joining parameters to a URI.
const longestID = 2048

// splitIDs returns the IDs in a cell. A valid URI stays whole, with any commas and parameters.
func splitIDs(cell string) []string {
	if !strings.ContainsAny(cell, "\r\n|,;< \t\u00a0") {
		return []string{cell}
	}
	var ids []string
	for _, part := range trimmed(listSeparator.Split(cell, -1)) {
		if uri.Check(part) == nil && !severalURIs.MatchString(part) || commaForDot.MatchString(part) {
			ids = append(ids, part)
			continue
		}
		first := len(ids)
		for _, item := range trimmed(idSeparator.Split(mailbox.ReplaceAllString(part, "$1,"), -1)) {
			isParameter := strings.Contains(item, "=") && len(ids) > first && len(ids[len(ids)-1]) < longestID && uri.HasScheme(ids[len(ids)-1])
			if isParameter {
				ids[len(ids)-1] += ";" + item
			} else {
				ids = append(ids, splitAtSpaces(item)...)
			}
		}
	}
	return ids
}

var nextNumber = regexp.MustCompile(`\s+\+`)

// splitAtSpaces splits only what cannot be a name or a single telephone number.
func splitAtSpaces(item string) []string {
	words := strings.Fields(item)
	if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(word, "@") && uri.Check(word) != nil }) {
		return words
	}
	if strings.HasPrefix(item, "+") {
		return strings.Split(nextNumber.ReplaceAllString(item, "\n+"), "\n")
	}
	return []string{item}
}

// typedGroup is a group as a cell names it.
type typedGroup struct {
	text string
	// mayBeSeveral says that it has commas. Only the names of the groups that exist can tell whether they separate.
	mayBeSeveral bool
}

// splitGroups returns the groups in a cell, each an ID or a name.
func splitGroups(cell string) []typedGroup {
	var groups []typedGroup
	for _, part := range trimmed(listSeparator.Split(cell, -1)) {
		ids := splitIDs(part)
		if slices.ContainsFunc(ids, func(id string) bool { return formOf(id).isID() }) {
			for _, id := range ids {
				groups = append(groups, typedGroup{text: id})
			}
			continue
		}
		for _, name := range trimmed(strings.Split(part, ";")) {
			groups = append(groups, typedGroup{text: name, mayBeSeveral: strings.Contains(name, ",")})
		}
	}
	return groups
}

// trimmed returns the texts without their outer spaces, less those that are then empty.
func trimmed(texts []string) []string {
	for i := range texts {
		texts[i] = strings.TrimFunc(texts[i], sheet.IsBlank)
	}
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

package roster

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/uri/typo"
	"golang.org/x/text/unicode/norm"
)

// nameSeparator is whatever people put between the names of two groups.
var nameSeparator = regexp.MustCompile(`(?i)[,;:|/&+\r\n]|\s(?:and|or)\s`)

// lookalikes finds, among the groups of an import, the one that a new name may be meant for.
type lookalikes struct {
	// byWord holds IDs by the letters of a name, and byShortened holds those letters by what is left when one is dropped.
	byWord, byShortened map[string]string
}

// findLookalikes reports each new group whose name is a slip, a remark or a list away from another group of the rows.
func (r *Resolved) findLookalikes(d *directory, prune bool) {
	if len(d.made) == 0 {
		return
	}
	known := lookalikes{map[string]string{}, map[string]string{}}
	firstPlace := map[string]string{}
	for _, row := range r.Rows {
		if firstPlace[row.Group] != "" {
			continue
		}
		firstPlace[row.Group] = cmp.Or(row.Source, row.Group)
		if id := uri.Canonical(row.Group); d.existing[id] {
			known.add(id, d.names[id])
			known.add(id, uri.User(id))
		}
	}
	for _, g := range d.made {
		// Full-width letters look like the usual ones, but make another name.
		narrow := norm.NFKC.String(g.Name)
		meant := known.find(g.Name)
		resembled := cmp.Or(meant, known.find(narrow))
		known.add(g.ID, g.Name)
		known.add(g.ID, narrow)
		switch place := firstPlace[g.ID]; {
		case place == "": // its rows are refused
		case meant != "" && prune && d.existing[meant]:
			r.Problems.Add(place, "nothing is pruned, because %.80q may be a new group, or may be meant for %s; correct it, or write the new group's ID", g.Name, meant)
		case resembled != "":
			r.Warnings.Add(place, "%.80q becomes a new group, but may be meant for %s; if so, correct it, with semicolons between groups", g.Name, resembled)
		case fillers[strings.ToLower(g.Name)]:
			r.Warnings.Add(place, "%q becomes a new group, but may not be a group's name", g.Name)
		}
	}
}

func (l lookalikes) add(id, name string) {
	word := letters(name)
	if word == "" || l.byWord[word] != "" {
		return
	}
	l.byWord[word] = id
	for _, shortened := range shortenings(name) {
		l.byShortened[shortened] = cmp.Or(l.byShortened[shortened], word)
	}
}

func (l lookalikes) find(name string) string {
	for _, part := range nameSeparator.Split(remark.ReplaceAllString(name, ""), -1) {
		if id := l.byWord[letters(part)]; id != "" {
			return id
		}
	}
	var id string
	for word := range strings.FieldsSeq(name) {
		id = l.byWord[letters(word)]
		if id == "" {
			break
		}
	}
	if id != "" {
		return id // every word is a group
	}
	for _, shortened := range shortenings(name) {
		if word := l.byShortened[shortened]; word != "" && typo.Within(word, letters(name), 1) {
			return l.byWord[word]
		}
	}
	return ""
}

// shortenings returns the letters of a name, and what is left of them without each one, so that two names
// one slip apart have one in common. It drops no digit and nothing of a short word: Tac 1 and Zone A are of a series.
func shortenings(name string) []string {
	const shortestWord, longestName = 4, 64
	if len(name) > longestName {
		return nil
	}
	whole := []rune(letters(name))
	all, start := []string{string(whole)}, 0
	for _, word := range strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" -_.", r) }) {
		length := len([]rune(letters(word)))
		for i := start; i < min(start+length, len(whole)) && length >= shortestWord; i++ {
			if unicode.IsLetter(whole[i]) {
				all = append(all, string(whole[:i])+string(whole[i+1:]))
			}
		}
		start += length
	}
	return all
}

package main

import (
	"fmt"
	"regexp"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/when"
)

// parseUntil reads --until, which is nil if it was left out. An empty text is
// refused, so that a script's unset variable does not give access for good.
func parseUntil(text *string) (client.End, error) {
	switch {
	case text == nil:
		return client.End{}, nil
	case when.IsNever(*text):
		return client.NoEnd(), nil
	}
	at, err := when.End(*text, time.Now())
	if err != nil {
		return client.End{}, badUsage{fmt.Errorf("--until: %w", err)}
	}
	return client.EndAt(at), nil
}

// localEnd is "" if there is no end.
func localEnd(end client.End) string {
	if end.At.IsZero() {
		return ""
	}
	return when.Format(end.At.Local())
}

func untilClause(end client.End) string {
	if end.At.IsZero() {
		return ""
	}
	return " until " + localEnd(end)
}

// endSentence follows another sentence, and says what --until did.
func endSentence(subject string, end client.End) string {
	switch {
	case end.IsZero():
		return ""
	case end.Cleared:
		return " " + subject + " has no end."
	}
	return " " + subject + " ends at " + localEnd(end) + "."
}

var (
	endInWords = regexp.MustCompile(`\b(until|at|end,) (\d{4}-\d\d-\d\d \d\d:\d\d(?::\d\d)?) UTC\b`)
	endInXML   = regexp.MustCompile(`:until=["']([^"']+)["']`)
)

// withLocalEnds puts the ends in a sentence of the server's, which writes them in UTC, into local time.
func withLocalEnds(sentence string) string {
	return endInWords.ReplaceAllStringFunc(sentence, func(found string) string {
		parts := endInWords.FindStringSubmatch(found)
		for _, layout := range []string{time.DateTime, "2006-01-02 15:04"} {
			if at, err := time.Parse(layout, parts[2]); err == nil {
				return parts[1] + " " + when.Format(at.Local())
			}
		}
		return found
	})
}

// explainEnds gives the local time of each end in XML, which is itself printed as it is stored.
func explainEnds(xml string) {
	seen := map[string]bool{}
	for _, found := range endInXML.FindAllStringSubmatch(xml, -1) {
		if at, err := time.Parse(time.RFC3339, found[1]); err == nil && !seen[found[1]] {
			seen[found[1]] = true
			showNote("The end %s is %s.", found[1], when.Format(at.Local()))
		}
	}
}

package console

import (
	"fmt"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/rules"
)

// effectWords is the data of the partial "effect".
type effectWords struct {
	Lines    []effectLine
	Warnings []string
	OwnOnly  bool
}

type effectLine struct {
	Loss        bool
	Text, Names string
}

// describeEffect puts an effect into words, losses first. The groups lend their members' names.
func describeEffect(effect groups.Effect, versions ...*groupdoc.Group) effectWords {
	words := effectWords{Warnings: effect.Warnings, OwnOnly: effect.OwnOnly}
	add := func(verb string, byAction [][]string) {
		for _, action := range wordedActions(rules.AllServices) {
			if action.index >= len(byAction) || len(byAction[action.index]) == 0 {
				continue
			}
			users := byAction[action.index]
			text := fmt.Sprintf("%d members %s %s", len(users), verb, action.Label)
			if len(users) == 1 {
				text = fmt.Sprintf("1 member %ss %s", verb, action.Label)
			}
			words.Lines = append(words.Lines, effectLine{verb == "lose", text, joinWords(someNames(users, versions...), "and")})
		}
	}
	add("lose", effect.Lose)
	add("gain", effect.Gain)
	return words
}

// changedEnd is an end that a change sets, moves or, if At is zero, takes away.
type changedEnd struct {
	What string
	At   time.Time
}

// changedEnds returns the first few, since a review of permissions shows only the present.
func changedEnds(before, after *groupdoc.Group) (ends []changedEnd) {
	const mostShown = 10
	if !before.Until.Equal(after.Until) {
		ends = append(ends, changedEnd{"The temporary group", after.Until})
	}
	if before.FirstEnd().IsZero() && after.FirstEnd().IsZero() {
		return ends
	}
	for _, m := range after.Members {
		var was time.Time
		if entries := before.EntriesOf(m.IDs); len(entries) > 0 {
			was = entries[0].Until()
		}
		if !was.Equal(m.Until()) && len(ends) < mostShown {
			ends = append(ends, changedEnd{"The membership of " + personIn(m.IDs[0], after).Name, m.Until()})
		}
	}
	return ends
}

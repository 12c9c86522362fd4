package console

import (
	"context"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // a container may have no zones of its own

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/when"
)

// Pages give every time in UTC. console.js shows it in the browser's zone, and sends that zone with a form.

// zone returns the zone in which a form's times were typed. It is UTC without scripts.
func (r request) zone() (*time.Location, error) {
	name := r.PostForm.Get("zone")
	if name == "" {
		name = r.URL.Query().Get("zone")
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil, refusal.BadRequest.New("the browser's time zone, %.80q, is not known here", name)
	}
	return zone, nil
}

type typedAtKey struct{}

// typedAt returns the request with the moment from which a typed duration counts.
func (r request) typedAt(now time.Time) request {
	r.Request = r.WithContext(context.WithValue(r.Context(), typedAtKey{}, now))
	return r
}

// readEnd reads a typed end, for a request that has come through typedAt. An empty one takes the end away.
func (r request) readEnd(text string) (client.End, error) {
	if text == "" || when.IsNever(text) {
		return client.NoEnd(), nil
	}
	zone, err := r.zone()
	if err != nil {
		return client.End{}, err
	}
	now, _ := r.Context().Value(typedAtKey{}).(time.Time)
	end, err := when.End(text, now.In(zone))
	if err != nil {
		return client.End{}, refusal.BadRequest.New("the end cannot be set: %v", err)
	}
	return client.EndAt(end), nil
}

// readMoment reads a typed time that may lie in the past. A duration counts back from now.
func (r request) readMoment(text string, now time.Time) (time.Time, error) {
	zone, err := r.zone()
	if err != nil {
		return time.Time{}, err
	}
	moment, err := when.Since(text, now.In(zone))
	if err != nil {
		return time.Time{}, refusal.BadRequest.New("%v", err)
	}
	return moment, nil
}

// endField is the data of the partial "endinput".
func (f typedForm) endField(stored time.Time) typedField {
	text := ""
	if !stored.IsZero() {
		text = when.Format(stored.UTC())
	}
	return f.field("until", "Until", text)
}

// textPart is some words, and the time that follows them, if any. Written is that time as the text had it.
type textPart struct {
	Words, Written string
	At             time.Time
}

// timeInText matches what when.Format and momentWords write in UTC.
var timeInText = regexp.MustCompile(`\b(\d{4}-\d\d-\d\d|\d\d? [A-Z][a-z]{2} \d{4}) \d\d:\d\d(:\d\d)? UTC`)

// splitAtTimes finds the times in a summary, a warning or a rule's sentence, so that they too are shown in the browser's zone.
func splitAtTimes(text string) (parts []textPart) {
	done := 0
	for _, place := range timeInText.FindAllStringIndex(text, -1) {
		words, written := text[done:place[0]], text[place[0]:place[1]]
		if strings.HasSuffix(words, `"`) {
			continue // it quotes what somebody typed
		}
		for _, layout := range []string{"2006-01-02 15:04 UTC", "2006-01-02 15:04:05 UTC", momentLayout} {
			if at, err := time.Parse(layout, written); err == nil {
				parts, done = append(parts, textPart{words, written, at}), place[1]
			}
		}
	}
	return append(parts, textPart{Words: text[done:]})
}

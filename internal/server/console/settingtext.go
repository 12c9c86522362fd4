package console

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
)

// settingText returns a stored value as its field shows it.
func settingText(kind string, raw json.RawMessage) string {
	var text string
	var indented bytes.Buffer
	switch {
	case raw == nil:
		return ""
	case kind == "flag":
		return ticked
	case json.Unmarshal(raw, &text) == nil && kind == "duration":
		return durationWords(text)
	case raw[0] == '"':
		return strings.Join(strings.Fields(text), " ")
	case json.Indent(&indented, raw, "", "  ") == nil:
		return indented.String()
	}
	return string(raw)
}

// settingValue is the reverse of settingText.
func settingValue(info groupedit.SettingInfo, text string) (json.RawMessage, error) {
	switch {
	case text == "":
		return json.RawMessage("null"), nil
	case info.Kind == "flag":
		return json.RawMessage("true"), nil
	case info.Kind == "duration":
		written, ok := durationOf(text)
		if !ok {
			return nil, refusal.BadRequest.New("%s is %.80q; it must be a time such as 30 seconds or 5 minutes", settingLabel(info.Name), text)
		}
		return json.Marshal(written)
	case info.Kind == "text" || info.Kind == "hex":
		return json.Marshal(text)
	case !json.Valid([]byte(text)):
		return nil, refusal.BadRequest.New("%s is %.80q; it must be %s", settingLabel(info.Name), text, info.Want)
	}
	return json.RawMessage(text), nil
}

// durationWords says an xs:duration in seconds or minutes. One with days or longer parts stays as written.
func durationWords(written string) string {
	clock, ok := strings.CutPrefix(written, "PT")
	d, err := time.ParseDuration(strings.ToLower(clock))
	if !ok || err != nil {
		return written
	}
	n, unit := d.Seconds(), " second"
	if d > 0 && d%time.Minute == 0 {
		n, unit = d.Minutes(), " minute"
	}
	if n != 1 {
		unit += "s"
	}
	return strconv.FormatFloat(n, 'f', -1, 64) + unit
}

var typedDuration = regexp.MustCompile(`^(\d{1,9}(?:\.\d{1,9})?) *(|s|secs?|seconds?|m|mins?|minutes?|h|hours?)$`)

// durationOf returns the xs:duration of what a person typed. A bare number is seconds.
func durationOf(text string) (string, bool) {
	match := typedDuration.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return text, strings.HasPrefix(text, "P")
	}
	d, err := time.ParseDuration(match[1] + cmp.Or(match[2], "s")[:1])
	return "PT" + strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + "S", err == nil
}

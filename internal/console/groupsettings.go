package console

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xmldoc"
)

type settingsPage struct {
	groupPage
	Name     typedField
	Services []typedField
	Sections []*settingSection
}

type settingSection struct {
	Title  string
	Fields []settingField
	// Set counts the fields that have a value.
	Set  int
	Open bool
}

type settingField struct {
	typedField
	Kind string
}

// Words is the value for one who only reads.
func (f settingField) Words() string {
	if f.Kind == "flag" || f.Kind == "boolean" {
		return map[bool]string{true: "Yes", false: "No"}[f.Value != "false"]
	}
	return f.Value
}

func (c *Console) showSettings(w http.ResponseWriter, r request, p groupPage) error {
	g := p.view.Group
	page := settingsPage{groupPage: p.on(r, "Settings"), Name: p.typed.field("name", "Name", g.Name)}
	services, stored := groupedit.ServiceNames(g.Policy.Services), groupedit.Settings(g)
	for _, service := range groupedit.ServiceNames(rules.AllServices) {
		page.Services = append(page.Services, p.typed.field("service."+service, serviceWords(service), tick(slices.Contains(services, service))))
	}
	byTitle := map[string]*settingSection{}
	for _, info := range groupedit.GroupSettings() {
		field := settingField{p.typed.area(info.Name, settingLabel(info.Name), settingText(info.Kind, stored[info.Name])).hinted(settingHint(info)), info.Kind}
		general := len(info.Services) > 1
		used := general || slices.Contains(services, info.Services[0])
		if info.ReadOnly || field.Value+field.Was == "" && (!used || !page.Head.MayWrite) {
			continue
		}
		title, off := "All services", strings.Contains(info.Name, "off-network")
		if !general {
			title = serviceWords(info.Services[0])
		}
		if off {
			title += ", off the network"
		}
		section := byTitle[title]
		if section == nil {
			section = &settingSection{Title: title, Open: !off}
			byTitle[title], page.Sections = section, append(page.Sections, section)
		}
		section.Fields = append(section.Fields, field)
		section.Open = section.Open || field.Value != field.Was
		if field.Value != "" {
			section.Set++
		}
	}
	return render(c, w, r, p.status(), "groupsettings", page.title(), page)
}

// settingLabel leaves out of an element's name what its section says.
func settingLabel(name string) string {
	if name == "invite-members" || name == "max-participant-count" {
		name += " (OMA)" // 3GPP has its own of the same name
	}
	return upperFirst(strings.NewReplacer(
		"mcptt-", "", "mcvideo-", "", "mcdata-", "", "on-network-", "", "off-network-", "",
		"max-", "maximum ", "recv", "receive", "tx-", "transmission ", "rx-", "reception ", "FAs", "functional aliases",
		"SDS", "short data", "FD", "file distribution", "PPPP", "packet priority", "-id", " ID", "-", " ",
	).Replace(name))
}

func settingHint(info groupedit.SettingInfo) string {
	switch info.Kind {
	case "flag", "boolean", "text":
		return ""
	case "duration":
		return "Such as 30 seconds or 5 minutes."
	case "list", "structure":
		if strings.HasSuffix(info.Name, "encodings") {
			return `Codecs, the preferred first, written as ["AMR-WB", "EVS"].`
		}
		return "JSON: " + info.Want + "."
	}
	if strings.Contains(info.Name, "data-size") {
		return "In bytes."
	}
	return upperFirst(info.Want) + "."
}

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

func changeSettings(typed typedForm, view xdm.GroupView) (*xmldoc.Document, error) {
	change := client.GroupChange{Settings: client.Settings{}}
	if name, changed := typed.changed("name"); changed {
		change.Name = &name
	}
	stored := groupedit.ServiceNames(view.Group.Policy.Services)
	if services := changeServices(typed, slices.Clone(stored)); !slices.Equal(services, stored) {
		change.Services = services
	}
	for _, info := range groupedit.GroupSettings() {
		if text, changed := typed.changed(info.Name); changed {
			value, err := settingValue(info, text)
			if err != nil {
				return nil, err
			}
			change.Settings[info.Name] = value
		}
	}
	return groupedit.Change(view.Doc, change)
}

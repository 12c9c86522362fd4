package console

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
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
	// Parts are the fields of a list or a structure, and Digest names their stored value.
	Parts  *settingPart
	Digest string
	// edited says that the user has changed the setting, or its rows.
	edited bool
}

func newSettingField(info groupedit.SettingInfo, stored json.RawMessage, typed typedForm) settingField {
	field := settingField{Kind: info.Kind}
	field.typedField = typed.area(info.Name, settingLabel(info.Name), settingText(info.Kind, stored)).hinted(settingHint(info))
	field.edited = field.Value != field.Was
	if info.ReadOnly || field.edited || info.Kind != "list" && info.Kind != "structure" {
		return field
	}
	layout := groupedit.GroupSettingLayout(info)
	parts := storedParts(layout, stored).asSetting()
	if parts.count() > mostStoredParts {
		return field
	}
	field.Parts, field.Digest = parts, parts.digest()
	shown := typed.get("digest." + info.Name)
	// Rows that the user left alone give way to another editor's.
	if sent, err := typed.parts(layout); shown != "" && err == nil && (sent.digest() != shown || shown == field.Digest) {
		field.Parts = sent
		field.edited = sent.digest() != shown || sent.count() != parts.count() || strings.HasPrefix(typed.get(rowButton), info.Name+".")
	}
	return field
}

// Words is the value for one who only reads.
func (f settingField) Words() string {
	if f.Kind == "flag" || f.Kind == "boolean" {
		return map[bool]string{true: "Yes", false: "No"}[f.Value != "false"]
	}
	if f.Parts != nil {
		return f.Parts.words()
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
		field := newSettingField(info, stored[info.Name], p.typed)
		general := len(info.Services) > 1
		used := general || slices.Contains(services, info.Services[0])
		if info.ReadOnly || field.Was == "" && !field.edited && (!used || !page.Head.MayWrite) {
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
		section.Open = section.Open || field.edited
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
		return "Too long for a field for each part. JSON: " + info.Want + "."
	}
	if strings.Contains(info.Name, "data-size") {
		return "In bytes."
	}
	return upperFirst(info.Want) + "."
}

func changeSettings(r request, view groups.View) (*xmldoc.Document, error) {
	typed := r.typed()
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
		} else if shown := typed.get("digest." + info.Name); shown != "" {
			parts, err := typed.parts(groupedit.GroupSettingLayout(info))
			if err == nil && parts.digest() != shown {
				change.Settings[info.Name], err = parts.value() // nil removes the setting
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return groupedit.Change(view.Doc, change)
}

package groupedit

import (
	"maps"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmledit"
)

// SettingInfo describes a setting, for a form or a help page.
type SettingInfo struct {
	Name     string   `json:"name"`
	Services []string `json:"services"`
	// Kind is flag, boolean, integer, duration, hex, text, list or structure.
	// A flag is true or absent.
	Kind string `json:"kind"`
	// Want completes "it must be …".
	Want     string `json:"want"`
	ReadOnly bool   `json:"readOnly,omitempty"`
}

// GroupSettings lists the settings of a group, in the element table's order.
func GroupSettings() []SettingInfo { return groupTable.describe() }

// MemberSettings lists the settings of an entry, in the element table's order.
func MemberSettings() []SettingInfo { return memberTable.describe() }

// Settings returns those that a group has, less the marks of a regroup.
func Settings(g *groupdoc.Group) client.Settings { return groupTable.read(g.ListService()) }

var (
	anyExt        = gi.Name("anyExt")
	temporaryMark = gi.Name("on-network-temporary")
	regroupedMark = gi.Name("on-network-regrouped")

	groupTable = newTable(
		settingsOf(ls, false, []groupdoc.Setting{
			{Name: "invite-members", Services: rules.AllServices, Type: schema.Simple(schema.Boolean)},
			{Name: "max-participant-count", Services: rules.AllServices, Type: schema.Simple(schema.NonNegativeInteger)},
		}),
		settingsOf(gi, false, groupdoc.GroupSettings),
		settingsOf(gi, true, groupdoc.AnyExtSettings()))
	memberTable = newTable(settingsOf(gi, false, groupdoc.MemberSettings))
)

type setting struct {
	*schema.Element
	services rules.Services
	inAnyExt bool
}

func (s setting) readOnly() bool { return s.Name == temporaryMark || s.Name == regroupedMark }

func settingsOf(namespace schema.Namespace, inAnyExt bool, rows []groupdoc.Setting) []setting {
	var settings []setting
	for _, row := range rows {
		settings = append(settings, setting{namespace.Element(row.Name, row.Type), row.Services, inAnyExt})
	}
	return settings
}

// table is the settings of one kind of element.
type table struct {
	names  []string
	byName map[string]setting
}

func newTable(parts ...[]setting) table {
	t := table{byName: map[string]setting{}}
	for _, s := range slices.Concat(parts...) {
		t.names = append(t.names, s.Name.Local)
		t.byName[s.Name.Local] = s
	}
	return t
}

func (t table) describe() []SettingInfo {
	var infos []SettingInfo
	for _, name := range t.names {
		s := t.byName[name]
		infos = append(infos, SettingInfo{name, ServiceNames(s.services), kindOf(s.Type), wantOf(s.Type), s.readOnly()})
	}
	return infos
}

func (t table) read(parent schema.Node) client.Settings {
	settings := client.Settings{}
	take := func(n schema.Node) {
		if s, ok := t.byName[n.Name().Local]; ok && n.Known() && !s.readOnly() {
			settings[s.Name.Local] = encode(n, s.Type)
		}
	}
	for child := range parent.Children() {
		take(child)
		if child.Name() == anyExt {
			for inner := range child.Children() {
				take(inner)
			}
		}
	}
	return settings
}

// assignment gives a setting a value, or if it is not present removes it.
type assignment struct {
	setting
	value   xmledit.Piece
	present bool
}

func unknown(path, what, name string, names []string) error {
	if nearest := schema.Nearest(name, names); nearest != "" {
		return refusal.BadRequest.New("%s: unknown %s %.80q; did you mean %s?", path, what, name, nearest)
	}
	const mostListed = 12
	if len(names) <= mostListed {
		return refusal.BadRequest.New("%s: unknown %s %.80q; it must be one of %s", path, what, name, strings.Join(names, ", "))
	}
	return refusal.BadRequest.New("%s: unknown %s %.80q", path, what, name)
}

// assignments decodes settings, in the table's order.
func (e *editor) assignments(path string, t table, settings client.Settings) []assignment {
	if len(settings) == 0 {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if s, ok := t.byName[name]; !ok {
			e.Fail(unknown(path, "setting", name, t.names))
			return nil
		} else if s.readOnly() {
			e.Refuse("%s.%s is read-only: it changes when a temporary group is formed or torn down", path, name)
		}
	}
	var list []assignment
	for _, name := range t.names {
		if raw, ok := settings[name]; ok {
			value, present := e.decode(path+"."+name, raw, t.byName[name].Element)
			list = append(list, assignment{t.byName[name], value, present})
		}
	}
	return list
}

func (e *editor) assign(parent schema.Node, assignments []assignment) {
	var extensions []xmledit.Piece
	for _, a := range assignments {
		found := a.find(parent)
		for _, n := range found {
			if a.present {
				e.merge(n, a.Element, a.value)
			} else {
				e.Remove(n)
			}
		}
		switch {
		case len(found) > 0 || !a.present:
		case a.inAnyExt:
			extensions = append(extensions, a.value)
		default:
			e.Add(parent, a.value)
		}
	}
	e.AddInside(parent, anyExt, extensions)
}

func (s setting) find(parent schema.Node) []schema.Node {
	if !s.inAnyExt {
		return slices.Collect(parent.All(s.Name))
	}
	var found []schema.Node
	for extension := range parent.All(anyExt) {
		found = slices.AppendSeq(found, extension.All(s.Name))
	}
	return found
}

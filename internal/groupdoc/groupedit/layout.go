package groupedit

import "github.com/mcx-gms/gms/internal/xml/schema"

// Layout describes the JSON value of a setting or of a part of one, for a form with a field for each part.
type Layout struct {
	// Name is the part's key in its structure. The item of a list has the name of its element.
	Name string
	// Kind is as in SettingInfo.
	Kind     string
	Required bool
	// Value is the type of a simple part.
	Value *schema.Value
	// Parts are the fields of a structure, or the one item of a list.
	Parts []Layout
	// Min and Max bound the length of a list. A Max of 0 is no bound.
	Min, Max int
}

// GroupSettingLayout returns the layout of one of GroupSettings.
func GroupSettingLayout(info SettingInfo) Layout {
	return layoutOf(info.Name, groupTable.byName[info.Name].Type)
}

// layoutOf has the cases of encode.
func layoutOf(name string, t *schema.Type) Layout {
	layout := Layout{Name: name, Kind: kindOf(t), Value: t.Value}
	for _, f := range fieldsOf(t) {
		layout.Parts = append(layout.Parts, layoutOfField(t, f))
	}
	switch {
	case t.Repeat > 0:
		layout.Min, layout.Parts = 1, []Layout{{Name: name, Kind: kindStructure, Parts: layout.Parts}}
	case len(layout.Parts) == 1 && layout.Kind != kindStructure:
		layout = layout.Parts[0]
		layout.Name, layout.Required = name, false
	}
	return layout
}

func layoutOfField(parent *schema.Type, f field) Layout {
	if f.element == nil {
		return Layout{Name: f.name, Kind: kindOfValue(f.value), Value: f.value, Required: f.required}
	}
	layout := layoutOf(f.name, f.element.Type)
	if f.repeated {
		layout = Layout{Name: f.name, Kind: kindList, Parts: []Layout{layout}}
		for _, slot := range parent.Content {
			if len(slot.Elements) == 1 && slot.Elements[0] == f.element {
				layout.Min, layout.Max = slot.Min, slot.Max
			}
		}
	}
	layout.Required = f.required
	return layout
}

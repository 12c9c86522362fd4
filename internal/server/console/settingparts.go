package console

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	// rowButton is the name of the buttons that add and remove rows. The value is the path of a list or of a row.
	rowButton = "settings-row"
	// A setting with more than mostStoredParts is shown as JSON, since net/http takes 10,000 fields in a form.
	mostStoredParts, mostTypedParts = 2000, 3000
)

// settingPart is a list, a structure or a field of a structured setting, as the form shows it.
type settingPart struct {
	groupedit.Layout
	// Path names the part in the form, and Label on the page. Place has the labels that lead to it.
	Path, Label, Place string
	Children           []*settingPart
	// Text is in the field, and Was was shown in it.
	Text, Was string
	// Exact is the stored JSON where Was does not give it back, such as for text with a line break.
	Exact string
	// IsRow says that the part is an item of a list, and Focus that a row button has just changed it.
	IsRow, Focus bool
}

// partWords returns what an element is called on the page.
func partWords(element string) string {
	return cmp.Or(map[string]string{
		"PolygonArea": "polygon", "EllipsoidArcArea": "arc", "Corner": "corner", "Center": "centre",
		"OffsetAngle": "start angle", "IncludedAngle": "width of the arc",
		"id": "number", "shortText": "short text", "langType": "language", "langText": "text",
		"encoding": "codec", "entry": "alias", "uri-entry": "ID", "display-name": "name",
	}[element], strings.ToLower(element))
}

// RowWords is what a list's rows are called.
func (p *settingPart) RowWords() string { return partWords(p.Parts[0].Name) }

// HasRoom reports whether a list takes another row.
func (p *settingPart) HasRoom() bool { return p.Max <= 0 || len(p.Children) < p.Max }

// Hint says what a field takes.
func (p *settingPart) Hint() string {
	if u, coded := unitOf(p.Name); coded {
		return upperFirst(u.want) + "."
	}
	return map[string]string{"langType": "Such as en.", "encoding": "Such as AMR-WB. The first is preferred."}[p.Name]
}

// storedParts returns the parts of a setting's JSON, which is nil if the group lacks the setting.
func storedParts(layout groupedit.Layout, raw json.RawMessage) *settingPart {
	p := &settingPart{Layout: layout}
	switch layout.Kind {
	case "list":
		var items []json.RawMessage
		_ = json.Unmarshal(raw, &items) // what is absent has no items
		for _, item := range items {
			p.Children = append(p.Children, storedParts(layout.Parts[0], item))
		}
	case "structure":
		var fields map[string]json.RawMessage
		_ = json.Unmarshal(raw, &fields) // nor fields
		for _, field := range partsInOrder(layout) {
			p.Children = append(p.Children, storedParts(field, fields[field.Name]))
		}
	default:
		p.Text = settingText(layout.Kind, raw)
		if u, coded := unitOf(layout.Name); coded {
			p.Text = u.decode(p.Text)
		}
		p.Was = p.Text
		if again, err := p.fieldValue(); err != nil || !bytes.Equal(again, raw) {
			p.Exact = string(raw)
		}
	}
	return p
}

// partsInOrder puts latitude before longitude, as maps do.
func partsInOrder(structure groupedit.Layout) []groupedit.Layout {
	parts := slices.Clone(structure.Parts)
	if parts[0].Name == "Longitude" {
		slices.Reverse(parts)
	}
	return parts
}

// blankParts returns a new row, with as many rows inside as it needs.
func blankParts(layout groupedit.Layout) *settingPart {
	p := &settingPart{Layout: layout}
	switch layout.Kind {
	case "list":
		for range layout.Min {
			p.Children = append(p.Children, blankParts(layout.Parts[0]))
		}
	case "structure":
		for _, field := range partsInOrder(layout) {
			p.Children = append(p.Children, blankParts(field))
		}
	}
	return p
}

// parts returns a setting as the form sent it, after the form's row button has done its work.
func (f typedForm) parts(layout groupedit.Layout) (*settingPart, error) {
	room := mostTypedParts
	p := f.readParts(layout, layout.Name, &room)
	if room < 0 {
		return nil, refusal.TooLarge.New("%s has more rows than this page takes; change it under XML", settingLabel(layout.Name))
	}
	return p.asSetting(), nil
}

func (f typedForm) readParts(layout groupedit.Layout, path string, room *int) *settingPart {
	p, pressed := &settingPart{Layout: layout}, f.get(rowButton)
	*room--
	switch layout.Kind {
	case "list":
		rows, _ := strconv.Atoi(f.get("rows." + path)) // a damaged count is none
		for i := 0; i < rows && *room >= 0; i++ {
			if row := path + "." + strconv.Itoa(i); row == pressed {
				p.Focus = true
			} else {
				p.Children = append(p.Children, f.readParts(layout.Parts[0], row, room))
			}
		}
		if pressed == path+".new" && p.HasRoom() {
			row := blankParts(layout.Parts[0])
			row.firstField().Focus = true
			p.Children = append(p.Children, row)
		}
	case "structure":
		for _, field := range partsInOrder(layout) {
			p.Children = append(p.Children, f.readParts(field, path+"."+field.Name, room))
		}
	default:
		p.Text, p.Was, p.Exact = f.get(path), f.get("was."+path), f.get("exact."+path)
	}
	return p
}

func (p *settingPart) firstField() *settingPart {
	if len(p.Children) == 0 {
		return p
	}
	return p.Children[0].firstField()
}

// asSetting names the part as a whole setting, and all that is in it.
func (p *settingPart) asSetting() *settingPart {
	p.Path, p.Label, p.Place = p.Name, settingLabel(p.Name), settingLabel(p.Name)
	p.nameChildren()
	return p
}

func (p *settingPart) nameChildren() {
	for i, child := range p.Children {
		step, words := child.Name, partWords(child.Name)
		child.IsRow = p.Kind == "list"
		if child.IsRow {
			step, words = strconv.Itoa(i), words+" "+strconv.Itoa(i+1)
		}
		child.Path, child.Label, child.Place = p.Path+"."+step, upperFirst(words), p.Place+", "+words
		if child.Kind == "list" && !child.IsRow {
			child.Place = p.Place // its rows name it
		}
		child.nameChildren()
	}
}

func (p *settingPart) count() int {
	n := 1
	for _, child := range p.Children {
		n += child.count()
	}
	return n
}

// value returns the JSON of a part, or nil if all its fields are empty. Beside an error it returns what
// was typed, which tells whether the user has changed anything.
func (p *settingPart) value() (json.RawMessage, error) {
	if p.Kind != "list" && p.Kind != "structure" {
		return p.fieldValue()
	}
	var items []string
	var failure, missing error
	for _, child := range p.Children {
		value, err := child.value()
		failure = cmp.Or(failure, err)
		switch {
		case value != nil && child.IsRow:
			items = append(items, string(value))
		case value != nil:
			items = append(items, strconv.Quote(child.Name)+":"+string(value))
		case child.Required && missing == nil:
			missing = refusal.BadRequest.New("%s: the %s is missing", p.Place, partWords(child.Name))
		}
	}
	switch {
	case len(items) == 0:
		return nil, nil
	case p.Kind == "structure":
		return json.RawMessage("{" + strings.Join(items, ",") + "}"), cmp.Or(failure, missing)
	case len(items) < p.Min:
		missing = refusal.BadRequest.New("%s needs at least %d %ss", p.Place, p.Min, p.RowWords())
	}
	return json.RawMessage("[" + strings.Join(items, ",") + "]"), cmp.Or(failure, missing)
}

func (p *settingPart) fieldValue() (json.RawMessage, error) {
	if p.Text == p.Was && json.Valid([]byte(p.Exact)) {
		return json.RawMessage(p.Exact), nil
	}
	if p.Text == "" {
		return nil, nil
	}
	quoted, _ := json.Marshal(p.Text) // a string always can be
	wrong := func(want string) (json.RawMessage, error) {
		return quoted, refusal.BadRequest.New("%s is %.80q; it must be %s", p.Place, p.Text, want)
	}
	if u, coded := unitOf(p.Name); coded {
		if code, ok := u.encode(p.Text); ok {
			return json.RawMessage(code), nil
		}
		return wrong(u.want)
	}
	if p.Value != nil && p.Value.Valid != nil && !p.Value.Valid(p.Text) {
		return wrong(p.Value.Want)
	}
	if p.Kind != "text" && p.Kind != "hex" && json.Valid([]byte(p.Text)) {
		return json.RawMessage(p.Text), nil
	}
	return quoted, nil
}

// digest does for a whole setting what "was" does for a field.
func (p *settingPart) digest() string {
	value, _ := p.value()
	return fmt.Sprintf("%.16x", sha256.Sum256(value))
}

// words says a part to one who only reads.
func (p *settingPart) words() string {
	var said []string
	separator := ", "
	for _, child := range p.Children {
		words := child.words()
		if words == "" {
			continue
		}
		if child.Kind == "list" && !child.IsRow || child.IsRow && len(child.Children) > 0 {
			separator = "\n"
		}
		if child.Kind != "list" || child.IsRow {
			words = child.Label + ": " + words
		}
		said = append(said, words)
	}
	return p.Text + strings.Join(said, separator)
}

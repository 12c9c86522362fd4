package console

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

const (
	areaSetting, statusSetting = "permitted-geographic-area", "mcdata-enhanced-status-operational-values"
	// oddArc has codes that no typed number gives.
	oddArc    = `{"EllipsoidArcArea":[{"Center":{"Latitude":8388608,"Longitude":16777215},"IncludedAngle":255,"OffsetAngle":200,"Radius":70000}]}`
	oddStatus = `{"description":[{"langText":"","langType":"en"}],"id":7,"shortText":[{"langText":"On\n  scene","langType":"en"}]}`
)

func (f fireGroup) settingsTab() groupEditor {
	return groupEditor{"/settings", f.showSettings, changeSettings}
}

func (f fireGroup) set(name, value string) {
	_, err := f.Groups.Edit(f.t.Context(), f.who, fireID, ifPresent(), func(*groupdoc.Group) (*xmldoc.Document, error) {
		return groupedit.Change(f.view().Doc, client.GroupChange{Settings: client.Settings{name: json.RawMessage(value)}})
	})
	f.check(err)
}

// settingsInputs leaves out "was" where inputsOf has left out the box or menu.
func settingsInputs(page string) url.Values {
	form := inputsOf(page, "edit")
	for name := range form {
		if field, isWas := strings.CutPrefix(name, "was."); isWas && !form.Has(field) {
			form.Del(name)
		}
	}
	return form
}

func (f fireGroup) settingsForm() url.Values {
	w := httptest.NewRecorder()
	f.check(f.showSettings(w, f.request(nil), groupPage{view: f.view()}))
	return settingsInputs(w.Body.String())
}

func (f fireGroup) pressRow(form url.Values, path string) url.Values {
	f.t.Helper()
	form.Set(rowButton, path)
	return settingsInputs(f.post(f.settingsTab(), form, http.StatusOK))
}

func (f fireGroup) saveSetting(form url.Values, name, want string) {
	f.t.Helper()
	f.post(f.settingsTab(), f.review(f.settingsTab(), form), http.StatusSeeOther)
	if got := string(groupedit.Settings(f.view().Group)[name]); got != want {
		f.t.Errorf("%s is %s; want %s", name, got, want)
	}
}

func TestUnitsAreCodedAsInTS23032(t *testing.T) {
	for _, c := range []struct{ element, typed, code string }{
		{"Latitude", "45", "4194304"}, {"Latitude", "-45", "12582912"}, {"Latitude", "90", "8388607"}, {"Latitude", "0", "0"},
		{"Longitude", "90", "4194304"}, {"Longitude", "-90", "12582912"}, {"Longitude", "-180", "8388608"},
		{"Radius", "1500", "300"}, {"OffsetAngle", "90", "45"}, {"IncludedAngle", "360", "179"}, {"IncludedAngle", "2", "0"},
		{"Latitude", "90.1", ""}, {"Latitude", "NaN", ""}, {"Radius", "-5", ""}, {"OffsetAngle", "360", ""}, {"IncludedAngle", "0", ""},
	} {
		u, _ := unitOf(c.element)
		if code, ok := u.encode(c.typed); code != c.code || ok && u.decode(code) != c.typed {
			t.Errorf("%s %s has the code %q, shown as %s; want %q", c.element, c.typed, code, u.decode(code), c.code)
		}
	}
	for _, element := range []string{"Latitude", "Longitude"} {
		u, _ := unitOf(element)
		for n := 1; n < 1<<24; n += 9973 {
			if code, _ := u.encode(u.decode(strconv.Itoa(n))); code != strconv.Itoa(n) {
				t.Fatalf("%s %d comes back as %s", element, n, code)
			}
		}
	}
}

func TestUntouchedRowsKeepTheirBytes(t *testing.T) {
	f := newFireGroup(t)
	f.set(areaSetting, oddArc)
	f.set(statusSetting, "["+oddStatus+"]")
	before := f.view().Doc.String()
	f.post(f.settingsTab(), f.settingsForm(), http.StatusSeeOther)
	f.post(f.settingsTab(), f.pressRow(f.settingsForm(), statusSetting+".new"), http.StatusSeeOther)
	if after := f.view().Doc.String(); after != before {
		t.Errorf("the document became\n%s", after)
	}
	form := f.settingsForm()
	form.Set(areaSetting+".EllipsoidArcArea.0.Radius", "500")
	f.saveSetting(form, areaSetting, strings.Replace(oddArc, "70000", "100", 1))
	form = f.settingsForm()
	form.Set(statusSetting+".0.id", "8")
	f.saveSetting(form, statusSetting, "["+strings.Replace(oddStatus, "7", "8", 1)+"]")
}

func TestPolygonIsAddedInDegreesAndRemoved(t *testing.T) {
	f := newFireGroup(t)
	const polygon = areaSetting + ".PolygonArea.0"
	form := f.pressRow(f.settingsForm(), areaSetting+".PolygonArea.new")
	form.Set(polygon+".0.Latitude", "95")
	f.post(f.settingsTab(), form, http.StatusBadRequest, "polygon 1, corner 1, latitude is", `value="95"`)
	form.Set(polygon+".0.Latitude", "45")
	f.post(f.settingsTab(), form, http.StatusBadRequest, "corner 1: the longitude is missing")
	form.Set(polygon+".0.Longitude", "90")
	f.post(f.settingsTab(), form, http.StatusBadRequest, "needs at least 3 corners")
	form = f.pressRow(form, polygon+".new")
	for _, field := range []string{".1.Latitude", ".1.Longitude", ".2.Latitude", ".2.Longitude", ".3.Latitude"} {
		form.Set(polygon+field, "0")
	}
	form.Set(polygon+".3.Longitude", "-90")
	f.saveSetting(f.pressRow(form, polygon+".1"), areaSetting,
		`{"PolygonArea":[[{"Latitude":4194304,"Longitude":4194304},{"Latitude":0,"Longitude":0},{"Latitude":0,"Longitude":12582912}]]}`)
	f.saveSetting(f.pressRow(f.settingsForm(), polygon), areaSetting, "")
}

func TestRowsLeftAloneKeepAnotherEditorsChange(t *testing.T) {
	f := newFireGroup(t)
	form := f.pressRow(f.settingsForm(), "preferred-voice-encodings.new")
	form.Set("preferred-voice-encodings.0", "EVS")
	f.set(areaSetting, oddArc)
	form = settingsInputs(f.post(f.settingsTab(), form, http.StatusConflict))
	f.saveSetting(form, areaSetting, oddArc)
	if got := string(groupedit.Settings(f.view().Group)["preferred-voice-encodings"]); got != `["EVS"]` {
		t.Errorf("the codecs are %s", got)
	}
}

func TestRowsAreBounded(t *testing.T) {
	f := newFireGroup(t)
	form := f.settingsForm()
	form.Set("rows."+areaSetting+".PolygonArea", "2000000000")
	f.post(f.settingsTab(), form, http.StatusRequestEntityTooLarge, "more rows than this page takes")
}

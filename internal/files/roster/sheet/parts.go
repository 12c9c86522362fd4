package sheet

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"
)

// parts are the files in a workbook's archive, by their names in lower case (ECMA-376 part 2 §9.1.1).
type parts map[string]*zip.File

func partsOf(archive *zip.Reader) parts {
	all := parts{}
	for _, file := range archive.File {
		all[partName(file.Name)] = file
	}
	return all
}

func partName(name string) string {
	return strings.TrimPrefix(path.Clean(strings.ToLower(strings.ReplaceAll(name, `\`, "/"))), "/")
}

func newDecoder(from io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(bufio.NewReader(from))
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}

// read passes on a part's XML, and then reads the rest, so that the archive checks its checksum.
func (p parts) read(name string, decode func(*xml.Decoder) error) error {
	part, found := p[name]
	if !found {
		return fmt.Errorf("its part %s is missing", name)
	}
	file, err := part.Open()
	if err != nil {
		return err
	}
	defer file.Close()
	if err := decode(newDecoder(file)); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, file)
	return err
}

// relationship leads from one part to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relationships returns those of a part, or with "" of the archive. Each target is a part's name.
func (p parts) relationships(from string) ([]relationship, error) {
	folder, name := path.Split(from)
	var file struct {
		All []relationship `xml:"Relationship"`
	}
	err := p.read(folder+"_rels/"+name+".rels", func(d *xml.Decoder) error { return d.Decode(&file) })
	for i, r := range file.All {
		if !strings.HasPrefix(r.Target, "/") {
			r.Target = folder + r.Target
		}
		file.All[i].Type, file.All[i].Target = path.Base(r.Type), partName(r.Target)
	}
	return file.All, err
}

// contents is what a workbook says of itself.
type contents struct {
	sheets       []sheetEntry
	recalculates bool
}

type sheetEntry struct {
	name, part string
	hidden     bool
}

func (p parts) readContents() (contents, error) {
	top, _ := p.relationships("") // without them there is no workbook
	main := slices.IndexFunc(top, func(r relationship) bool { return r.Type == "officeDocument" })
	if main < 0 {
		return contents{}, errors.New("it is not an xlsx file")
	}
	var book struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	if err := p.read(top[main].Target, func(d *xml.Decoder) error { return d.Decode(&book) }); err != nil {
		return contents{}, err
	}
	if len(book.Sheets) == 0 {
		return contents{}, errors.New("it is not an xlsx file")
	} else if len(book.Sheets) > maxSheets {
		return contents{}, errTooLarge
	}
	related, err := p.relationships(top[main].Target)
	if err != nil {
		return contents{}, err
	}
	byID := map[string]relationship{}
	for _, r := range related {
		byID[r.ID] = r
	}

	c := contents{recalculates: book.Calculation.OnLoad}
	names := map[string]bool{}
	for _, s := range book.Sheets {
		r, found := byID[s.ID]
		if !found || names[strings.ToLower(s.Name)] {
			return contents{}, fmt.Errorf("its list of sheets is damaged at %s", s.Name)
		}
		names[strings.ToLower(s.Name)] = true
		if r.Type != "chartsheet" {
			c.sheets = append(c.sheets, sheetEntry{name: s.Name, part: r.Target, hidden: s.State != "" && s.State != "visible"})
		}
	}
	return c, nil
}

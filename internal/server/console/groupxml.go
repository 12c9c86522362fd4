package console

import (
	"net/http"
	"strings"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

type groupXMLPage struct {
	groupPage
	Text string
	// Line is that of a refusal, and Excerpt the text around it.
	Line    int
	Excerpt []groupXMLLine
}

type groupXMLLine struct {
	Number int
	Text   string
}

func (c *Console) showXML(w http.ResponseWriter, r request, p groupPage) error {
	page := groupXMLPage{groupPage: p.on(r, "XML"), Text: p.view.Doc.String()}
	if p.Review != nil {
		page.Text, page.Line = p.typed.raw("xml"), p.Review.Line
		for i, text := range strings.Split(page.Text, "\n") {
			if n := i + 1; page.Line > 0 && page.Line-2 <= n && n <= page.Line+2 {
				page.Excerpt = append(page.Excerpt, groupXMLLine{n, text})
			}
		}
	}
	return render(c, w, r, p.status(), "groupxml", page.title(), page)
}

func (c *Console) changeXML(r request, view groups.View) (*xmldoc.Document, error) {
	typed := r.typed()
	return xcap.ParseDocument(withLineEndsOf(view.Doc.String(), typed.raw("xml")), c.Documents.Config().Limits)
}

// withLineEndsOf gives a text that has LF the line ends of the stored one, which a textarea loses.
func withLineEndsOf(stored, text string) string {
	if strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(stored) == text {
		return stored
	}
	if 2*strings.Count(stored, "\r\n") > strings.Count(stored, "\n") {
		return strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text
}

package console

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"

	"github.com/mcx-gms/gms/internal/auth"
)

//go:embed templates/*.html
var templateFiles embed.FS

// templates holds each page by name. One is parsed when it is first shown, to keep the start quick.
type templates map[string]func() (*template.Template, error)

func loadTemplates() templates {
	funcs := template.FuncMap{
		"groupURL": groupURL, "userURL": userURL, "templateURL": templateURL, "undoURL": undoURL, "canBeUndone": canBeUndone, "splitAtTimes": splitAtTimes,
	}
	files, _ := fs.Glob(templateFiles, "templates/[^_]*.html") // the pattern is well formed
	pages := templates{}
	for _, file := range files {
		pages[strings.TrimSuffix(path.Base(file), ".html")] = sync.OnceValues(func() (*template.Template, error) {
			return template.New("").Funcs(funcs).ParseFS(templateFiles, "templates/_*.html", file)
		})
	}
	return pages
}

// frame is what a template is given.
type frame[T any] struct {
	Data              T
	Who               auth.Identity
	CSRF, Title, Path string
	Notice            notice
	// Posted says that the page answers a form.
	Posted bool
	After  int64
	// Admin says that the user may import, and change users, templates and addresses.
	Admin bool
	May   abilities
	// Domain is the site's; "" until the server is set up.
	Domain string
}

// render writes the page of templates/NAME.html, or nothing if it fails.
func render[T any](c *Console, w http.ResponseWriter, r request, status int, name, title string, data T) error {
	parse, found := c.templates[name]
	if !found {
		return fmt.Errorf("there is no template %s", name)
	}
	page, err := parse()
	if err != nil {
		return err
	}
	var body bytes.Buffer
	err = page.ExecuteTemplate(&body, "layout", frame[T]{
		After: r.revision, Admin: r.who.Has(auth.Admin), May: r.may, Domain: r.domain,
		Data: data, Who: r.who, CSRF: formToken(c.sessionToken(r.Request)), Title: title, Notice: takeNotice(w, r), Path: r.URL.Path,
		Posted: r.Method == http.MethodPost,
	})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // it fails only if the client has gone
	return nil
}

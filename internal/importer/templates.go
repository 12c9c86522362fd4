package importer

import (
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xdm"
)

// writeTemplates gives members the templates that their rows name. It writes a record only where that changes one.
func (e *execution) writeTemplates(onlyNew bool) error {
	var rows []client.Row
	for _, row := range e.resolved.Rows {
		if row.Template != "" && row.Member != "" {
			row.Member, row.Template = uri.Canonical(row.Member), strings.Join(strings.Fields(strings.ToLower(row.Template)), "-")
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	if hasTemplates, err := users.HasTemplates(e.t.Reader); !hasTemplates {
		e.warn(rows[0].Source, "the template column is ignored, since this server has no templates; gms init makes them")
		return err
	}
	rows = e.oneForEachMember(rows)
	keys := make([]xdm.Key, len(rows))
	for i, row := range rows {
		keys[i] = xdm.Key{Path: userdoc.RecordKind.Ref(row.Member).Path()}
	}
	if err := e.t.Survey(keys); err != nil {
		return err
	}
	refused := map[string]error{} // by template, since the refusal lists them all
	for _, row := range rows {
		err := refused[row.Template]
		if err == nil {
			err = e.writeTemplate(row, onlyNew)
		}
		if err == nil {
			continue
		} else if refusal.Of(err).IsOurFault() {
			return err
		}
		refused[row.Template] = err
		e.resolved.Problems.AddCause("template "+row.Template, row.Source, "%s", refusal.Of(err).Message)
	}
	return nil
}

// oneForEachMember refuses a row that gives a member another template than an earlier row does.
func (e *execution) oneForEachMember(rows []client.Row) []client.Row {
	var distinct []client.Row
	first := map[string]client.Row{}
	for _, row := range rows {
		earlier, seen := first[row.Member]
		if !seen {
			first[row.Member], distinct = row, append(distinct, row)
		} else if earlier.Template != row.Template {
			e.resolved.Problems.AddCause("two templates", row.Source, "the template of %s is %.80q here, but %.80q at %s; a user has one, so make them the same, or empty one",
				row.Member, row.Template, earlier.Template, earlier.Source)
		}
	}
	return distinct
}

func (e *execution) writeTemplate(row client.Row, onlyNew bool) error {
	edit, err := users.WithTemplate(e.t.Reader, row.Member, row.Template)
	if edit == nil || err != nil {
		return err
	}
	at, err := e.Documents.WritableTarget(e.admin, userdoc.RecordKind.Ref(row.Member))
	if err != nil {
		return err
	}
	it := item{source: row.Source, at: at, document: edit}
	if onlyNew {
		if known, err := e.hasEverExisted(it); known || err != nil {
			return err
		}
	}
	return e.write(it)
}

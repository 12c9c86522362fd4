package users

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/xdm"
)

// RecordedName returns the name in a user's record, or "". It is only a name, so a failure gives none.
func (*Policy) RecordedName(r *xdm.Reader, id string) string {
	rec, _, _ := findRecord(r, id)
	return rec.Name
}

// Name is RecordedName, or else the name in one of the user's entries. It checks no access.
func (p *Policy) Name(r *xdm.Reader, id string) string {
	who, _ := p.findPerson(r, id) // it is only a name
	return who.name()
}

func describeSiteChange(_ *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	return xdm.Description{Summary: "the site's settings " + xdm.Verb(before, after)}
}

func describeTemplateChange(_ *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	title := "template " + cmp.Or(after, before).Ref.Name
	was, is := meaningOf[*template](before), meaningOf[*template](after)
	var clauses []string
	if was != nil && is != nil {
		if gained := slices.DeleteFunc(slices.Clone(is.Rights), was.Allows); len(gained) > 0 {
			clauses = append(clauses, title+" now allows "+strings.Join(gained, ", "))
		}
		if lost := slices.DeleteFunc(slices.Clone(was.Rights), is.Allows); len(lost) > 0 {
			clauses = append(clauses, title+" no longer allows "+strings.Join(lost, ", "))
		}
	}
	return xdm.Description{Summary: cmp.Or(strings.Join(clauses, "; "), title+" "+xdm.Verb(before, after))}
}

func describeRecordChange(_ *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	id := cmp.Or(after, before).XUI
	was, is := meaningOf[*record](before), meaningOf[*record](after)
	title := cmp.Or(cmp.Or(is, was).Name, groups.Unnamed(id))
	var clauses []string
	switch {
	case is == nil:
		clauses = append(clauses, "user "+title+" removed")
	case was == nil && is.Template == "":
		clauses = append(clauses, "user "+title+" recorded")
	case was != nil && was.Name != is.Name:
		clauses = append(clauses, cmp.Or(was.Name, id)+" renamed "+title)
	}
	if is != nil && (was == nil && is.Template != "" || was != nil && was.TemplateName() != is.TemplateName()) {
		clauses = append(clauses, title+" given the template "+is.TemplateName())
	}
	return xdm.Description{Summary: cmp.Or(strings.Join(clauses, "; "), "user "+title+" edited"), Users: []string{id}}
}

func (p *Policy) describeSuspensionChange(r *xdm.Reader, _ string, before, after *xdm.Document) xdm.Description {
	s := meaningOf[*suspension](cmp.Or(after, before))
	summary := cmp.Or(p.Name(r, s.IDs[0]), s.IDs[0])
	switch wasActive := len(suspendedIDs(before)) > 0; {
	case s.IsActive() && s.Reason != "":
		summary += " suspended: " + s.Reason
	case s.IsActive():
		summary += " suspended"
	case wasActive:
		summary += " resumed"
	default:
		summary += " has a past suspension"
	}
	return xdm.Description{Summary: summary, Users: slices.Clone(s.IDs)}
}

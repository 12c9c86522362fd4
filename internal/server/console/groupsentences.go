package console

import (
	"fmt"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// ruleSentence is a rule in words.
type ruleSentence struct {
	ID, Whom string
	Grants   []wordedAction
	// Ignored are the actions set false, which takes nothing away (RFC 4745 §10.2).
	Ignored string
}

func sentenceOf(rule client.Rule, g *groupdoc.Group) ruleSentence {
	s := ruleSentence{ID: rule.ID, Whom: conditionWords(rule.Conditions, g)}
	if rule.ID == rules.InheritedRule && g.Temporary {
		s.Whom += ", as far as their own group allows it"
	}
	var ignored []string
	for _, action := range wordedActions(rules.AllServices) {
		if granted, set := rule.Actions[action.Name]; granted {
			s.Grants = append(s.Grants, action)
		} else if set {
			ignored = append(ignored, action.Label)
		}
	}
	s.Ignored = joinWords(ignored, "and")
	return s
}

// Text is the whole sentence.
func (s ruleSentence) Text() string {
	labels := []string{}
	for _, action := range s.Grants {
		labels = append(labels, action.Label)
	}
	if len(labels) == 0 {
		return "Grants nothing to " + s.Whom + "."
	}
	return "Allows " + joinWords(labels, "and") + " for " + s.Whom + "."
}

// conditionWords completes "for …".
func conditionWords(c client.Conditions, g *groupdoc.Group) string {
	whom := someNames(c.Users, g)
	for _, domain := range c.Domains {
		whom = append(whom, domainWords(domain, g))
	}
	if len(whom) == 0 {
		whom = []string{"every member"}
	}
	parts := []string{joinWords(whom, "and")}
	if c.OtherIdentity {
		parts = append(parts, "if no other rule names them")
	}
	if len(c.Lists) > 0 {
		parts = append(parts, "if they are on the list "+joinWords(c.Lists, "or"))
	}
	var services, periods []string
	for _, service := range c.Services {
		services = append(services, serviceWords(service))
	}
	if len(services) > 0 {
		parts = append(parts, "in "+joinWords(services, "or"))
	}
	for _, period := range c.Validity {
		periods = append(periods, "from "+momentWords(period.From)+" until "+momentWords(period.Until))
	}
	if len(periods) > 0 {
		parts = append(parts, joinWords(periods, "or"))
	}
	if n := len(c.Other); n == 1 {
		parts = append(parts, "if a further condition in the XML holds")
	} else if n > 1 {
		parts = append(parts, fmt.Sprintf("if %d further conditions in the XML hold", n))
	}
	return strings.Join(parts, ", ")
}

func domainWords(d client.Domain, g *groupdoc.Group) string {
	words := "every member"
	if d.Domain != "" {
		words += " at " + d.Domain
	}
	except := someNames(d.ExceptUsers, g)
	for _, domain := range d.ExceptDomains {
		except = append(except, "those at "+domain)
	}
	if len(except) > 0 {
		words += " (except " + joinWords(except, "and") + ")"
	}
	return words
}

const momentLayout = "2 Jan 2006 15:04 UTC"

func momentWords(written string) string {
	t, ok := schema.ParseDateTime(written)
	if !ok {
		return written
	}
	return t.UTC().Format(momentLayout)
}

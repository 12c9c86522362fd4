package console

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groupdoc/groupedit"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// localMoment is the form of a datetime-local input.
const localMoment = "2006-01-02T15:04"

type rulesPage struct {
	groupPage
	Rules  []ruleSentence
	Editor *ruleEditor
}

type ruleEditor struct {
	// Existing is the ID of the rule that is edited; "" for a new one.
	Existing  string
	ID, Users typedField
	Ticks     []typedField
	Services  []typedField
	Period    []typedField
	Actions   []ruleTicks
	// Kept says the conditions that the editor has no field for. KeptJSON carries them in the form.
	Kept, KeptJSON string
}

type ruleTicks struct {
	Name   string
	Fields []typedField
}

func findRule(g *groupdoc.Group, id string) (client.Rule, bool) {
	for _, rule := range groupedit.Rules(g) {
		if rule.ID == id {
			return rule, true
		}
	}
	return client.Rule{Actions: map[string]bool{}}, false
}

func (c *Console) showRules(w http.ResponseWriter, r request, p groupPage) error {
	g, query := p.view.Group, r.URL.Query()
	page := rulesPage{groupPage: p.on(r, "Rules")}
	for _, rule := range groupedit.Rules(g) {
		page.Rules = append(page.Rules, sentenceOf(rule, g))
	}
	typed := p.typed
	if typed == nil && query.Has("new") {
		typed = typedForm{"id": {freeRuleID(g)}, "users": query["user"], "allow." + query.Get("allow"): {ticked}}
	}
	existing := cmp.Or(typed.get("rule"), query.Get("edit"))
	rule, found := findRule(g, existing)
	if page.Head.MayWrite && typed.get("remove") == "" && (found || typed != nil) {
		if !found && existing != "" {
			typed = asNewRule(typed)
		}
		if !found {
			rule.Conditions, _ = keptConditions(typed) // changeRule refuses a damaged field
		}
		page.Editor = newRuleEditor(typed, rule, g)
	}
	return render(c, w, r, p.status(), "grouprules", page.title(), page)
}

// asNewRule keeps the whole form of a rule that another editor has removed:
// its changed fields alone might grant to every member.
func asNewRule(typed typedForm) typedForm {
	whole := typedForm{"id": typed["rule"]}
	for name, values := range typed {
		if !strings.HasPrefix(name, "was.") {
			whole[name] = values
		}
	}
	return whole
}

// keptConditions returns what a form carries of a rule that is gone, so that it cannot come back wider.
func keptConditions(typed typedForm) (kept client.Conditions, _ error) {
	if json.Unmarshal([]byte(cmp.Or(typed.get("kept"), "{}")), &kept) != nil {
		return kept, refusal.BadRequest.New("the form cannot be read; reload its page and send it again")
	}
	return kept, nil
}

func freeRuleID(g *groupdoc.Group) string {
	for n := len(g.Policy.Rules) + 1; ; n++ {
		id := "rule" + strconv.Itoa(n)
		if !slices.ContainsFunc(g.Policy.Rules, func(rule rules.Rule) bool { return rule.ID == id }) {
			return id
		}
	}
}

func newRuleEditor(typed typedForm, rule client.Rule, g *groupdoc.Group) *ruleEditor {
	c := rule.Conditions
	e := &ruleEditor{
		Existing: rule.ID,
		ID:       typed.field("id", "Name of the rule", "").hinted("Letters, digits and hyphens, starting with a letter."),
		Users:    typed.area("users", "Only these users", strings.Join(c.Users, "\n")).hinted("One ID a line. Leave it empty for every member."),
		Ticks: []typedField{
			typed.field("listed", "Only members of the group's list", tick(c.Member)),
			typed.field("others", "Only users whom no other rule names", tick(c.OtherIdentity)),
		},
	}
	for _, service := range groupedit.ServiceNames(rules.AllServices) {
		e.Services = append(e.Services, typed.field("service."+service, serviceWords(service), tick(slices.Contains(c.Services, service))))
	}
	kept := client.Conditions{Domains: c.Domains, Lists: c.Lists, Other: c.Other, Validity: c.Validity}
	if len(c.Validity) <= 1 {
		period := append(c.Validity, client.Period{})[0]
		e.Period = []typedField{typed.field("from", "From", asLocalMoment(period.From)), typed.field("until", "Until", asLocalMoment(period.Until))}
		kept.Validity = nil
	}
	if len(kept.Domains)+len(kept.Lists)+len(kept.Other)+len(kept.Validity) > 0 {
		carried, _ := json.Marshal(kept) // it holds only strings
		e.Kept, e.KeptJSON = conditionWords(kept, g), string(carried)
	}
	for _, section := range actionSections(wordedActions(cmp.Or(g.Policy.Services, rules.AllServices))) {
		ticks := ruleTicks{Name: section.Name}
		for _, action := range section.Actions {
			ticks.Fields = append(ticks.Fields, typed.field("allow."+action.Name, action.Title(), tick(rule.Actions[action.Name])))
		}
		e.Actions = append(e.Actions, ticks)
	}
	return e
}

func asLocalMoment(written string) string {
	t, ok := schema.ParseDateTime(written)
	if !ok {
		return ""
	}
	return t.UTC().Format(localMoment)
}

func changeRule(r request, view groups.View) (*xmldoc.Document, error) {
	typed := r.typed()
	if id := typed.get("remove"); id != "" {
		return groupedit.RemoveRule(view.Doc, id)
	}
	id := cmp.Or(typed.get("rule"), typed.get("id"))
	rule, exists := findRule(view.Group, id)
	if exists && typed.get("rule") == "" {
		return nil, refusal.Conflict.New("there is a rule %.80q already; choose another name", id)
	}
	rule.ID = id
	if !exists {
		var err error
		if rule.Conditions, err = keptConditions(typed); err != nil {
			return nil, err
		}
	}
	for _, action := range groupdoc.Actions {
		if value, changed := typed.changed("allow." + action.Name); changed && value == ticked {
			rule.Actions[action.Name] = true
		} else if changed {
			delete(rule.Actions, action.Name)
		}
	}
	if err := changeConditions(r, &rule.Conditions); err != nil {
		return nil, err
	}
	return groupedit.PutRule(view.Doc, rule)
}

func changeConditions(r request, c *client.Conditions) error {
	typed := r.typed()
	if users, changed := typed.changed("users"); changed {
		c.Users = strings.Fields(users)
		for _, id := range c.Users {
			if uri.Check(id) != nil {
				return refusal.BadRequest.New("%.80q is no user ID; it must be an address such as sip:ann@example.org", id)
			}
		}
	}
	if value, changed := typed.changed("listed"); changed {
		c.Member = value == ticked
	}
	if value, changed := typed.changed("others"); changed {
		c.OtherIdentity = value == ticked
	}
	c.Services = changeServices(typed, c.Services)
	return changePeriod(r, c)
}

func changeServices(typed typedForm, services []string) []string {
	for _, service := range groupedit.ServiceNames(rules.AllServices) {
		if value, changed := typed.changed("service." + service); changed {
			services = slices.DeleteFunc(services, func(s string) bool { return s == service })
			if value == ticked {
				services = append(services, service)
			}
		}
	}
	return services
}

func changePeriod(r request, c *client.Conditions) error {
	period := append(c.Validity, client.Period{})[0]
	before := period
	for name, end := range map[string]*string{"from": &period.From, "until": &period.Until} {
		value, changed := r.typed().changed(name)
		if !changed {
			continue
		}
		*end = value
		if _, err := time.Parse(localMoment, value); err == nil {
			t, err := r.readMoment(value, time.Now())
			if err != nil {
				return err
			}
			*end = t.UTC().Format(time.RFC3339)
		}
	}
	switch {
	case period == before:
	case period == client.Period{}:
		c.Validity = nil
	case period.From == "" || period.Until == "":
		return refusal.BadRequest.New("a period needs both its start and its end")
	default:
		c.Validity = []client.Period{period}
	}
	return nil
}

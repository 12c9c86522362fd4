package lint

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/rules"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/schema"
)

// obstacles complete "its condition … ".
var obstacles = map[rules.Obstacle]string{
	rules.Unmeetable:    "is unknown or always false here; correct it or remove it",
	rules.Inverted:      "does not start before it ends; put the earlier time in from",
	rules.Expired:       "is wholly in the past; extend it, or remove the rule",
	rules.NoSuchMember:  "covers no member; add the user to the list, or correct the ID",
	rules.NoSuchService: "admits no service of the group; correct it, or add the service to supported-services",
	rules.NoList:        "names no list; give it an entry",
	rules.NobodyElse:    "leaves nobody, as a rule with is-list-member covers every member; remove one of the two",
}

// checkRules warns of rules that can never apply, and of a group in which nobody can call.
func checkRules(group *groupdoc.Group, service schema.Node, now time.Time, report *schema.Report) {
	prospect := rules.Prospect{Services: group.Policy.Services, Open: group.Temporary || len(group.Externals) > 0, Now: now}
	prospect.Members = map[string][]string{}
	for _, m := range group.Members {
		for _, id := range m.IDs {
			prospect.Members[id] = m.IDs
		}
	}
	calls := false
	for ruleset := range service.All(cp.Name("ruleset")) {
		set := rules.Read(ruleset, &schema.Report{})
		for i, element := range slices.Collect(ruleset.All(cp.Name("rule"))) {
			rule := set.Rules[i]
			conditions, conditional := element.First(cp.Name("conditions"))
			if obstacle, at := set.Obstacle(rule, prospect); obstacle != 0 {
				c := conditions.Child(at)
				report.Add(schema.Advice, c.Start(), "rule %.80s can never apply: its condition %.80s %s", rule.ID, c.Name().Local, obstacles[obstacle])
				continue
			}
			if conditional && !prospect.Open {
				checkNamed(group, rule, conditions, report)
			}
			calls = calls || slices.ContainsFunc(groupdoc.Actions, func(a rules.Action) bool {
				return a.Class == rules.Traffic && rule.Grants[a.Name] && a.Services&rule.Services()&prospect.Services != 0
			})
		}
	}
	const nobody = "nobody can call in this group: "
	switch disabled, ok := service.First(gi.Name("on-network-disabled")); {
	case group.Policy.PreconfiguredOnly: // it is a template, and not meant for calls
	case group.Temporary && len(group.Policy.Rules) == 0: // groupdoc.Read has reported this already
	case ok:
		report.Add(schema.Advice, disabled.Start(), nobody+"it is disabled; remove on-network-disabled to use it")
	case len(group.Members) == 0 && !prospect.Open:
		report.Add(schema.Advice, group.Offset(), nobody+"it has no members; add an entry to its list")
	case prospect.Services == 0:
		supported, _ := service.First(oxe.Name("supported-services"))
		report.Add(schema.Advice, supported.Start(), nobody+"no service is known; an enabler is %smcptt, or ends in mcvideo or mcdata", rules.EnablerPrefix)
	case !calls:
		report.Add(schema.Advice, group.Offset(), nobody+"no rule that can apply grants a call or sending data; grant allow-initiate-conference and join-handling")
	}
}

// checkNamed warns of each user whom a rule names but who is not a member.
func checkNamed(group *groupdoc.Group, rule rules.Rule, conditions schema.Node, report *schema.Report) {
	for identity := range conditions.All(cp.Name("identity")) {
		for one := range identity.All(cp.Name("one")) {
			if id := one.Attr("id"); len(group.EntriesOf([]string{uri.Canonical(id)})) == 0 {
				report.Add(schema.Advice, one.Start(), "rule %.80s grants %.200s nothing, who is no member; add the user to the list, or correct the ID", rule.ID, id)
			}
		}
	}
}

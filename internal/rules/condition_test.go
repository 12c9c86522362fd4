package rules_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/rules"
)

// ann is a member with an ID in each of two domains.
var ann = rules.Facts{
	IDs:    []string{"sip:ann@kit.example", "sip:ann@video.example"},
	Member: true,
	Listed: map[string]bool{"crew": true},
	Now:    time.Date(2030, time.June, 1, 12, 0, 0, 0, time.UTC),
}

func identity(content string) string { return "<identity>" + content + "</identity>" }

func period(from, until string) string {
	return "<from>2030-06-01T" + from + "</from><until>2030-06-01T" + until + "</until>"
}

func service(name string) string {
	return `<oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.` + name + `"/>`
}

func holds(t *testing.T, conditions string, services rules.Services, facts rules.Facts) bool {
	t.Helper()
	set, _ := read(t, rule("r", conditions))
	return len(set.Granting("talk", services, facts)) > 0
}

// RFC 4745 §7.1.3.
func TestInternationalDomainIsComparedInASCII(t *testing.T) {
	user := rules.Facts{IDs: []string{"sip:uli@xn--mnchen-3ya.example"}}
	for conditions, want := range map[string]bool{
		identity(`<many domain="München.example"/>`):                true,
		identity(`<many domain="m%C3%BCnchen.example"/>`):           true,
		identity(`<many domain="munchen.example"/>`):                false,
		identity(`<many domain="m%FFnchen.example"/>`):              false,
		identity(`<many><except domain="münchen.example"/></many>`): false,
	} {
		if got := holds(t, conditions, rules.MCPTT, user); got != want {
			t.Errorf("%s: got %t", conditions, got)
		}
	}
}

func TestRuleAppliesWhenAllItsConditionsHold(t *testing.T) {
	for conditions, want := range map[string]bool{
		"": true,

		// RFC 4745 §7.1.
		identity(`<one id="sip:bob@kit.example"/><one id="SIP:%61nn@KIT.example"/>`): true,
		identity(`<one id="sip:ann@video.example"/>`):                                true,
		identity(`<one id="sip:Ann@kit.example"/>`):                                  false,
		identity(`<many/>`):                                                                    true,
		identity(`<many domain="KIT.example"/>`):                                               true,
		identity(`<many domain="k%69t.example"/>`):                                             true,
		identity(`<many domain="&#x212A;it.example"/>`):                                        true, // ToASCII folds the Kelvin sign
		identity(`<many domain="example"/>`):                                                   false,
		identity(`<many domain=""/>`):                                                          false,
		identity(`<many><except id="sip:bob@kit.example"/><except domain="b"/></many>`):        true,
		identity(`<many><except id="sip:ann@KIT.example"/></many>`):                            false,
		identity(`<many><except domain="K%49T.example"/></many>`):                              false,
		identity(`<many domain="kit.example"><except domain="video.example"/></many>`):         false,
		identity(`<many><except domain="kit.example"/></many><one id="sip:ann@kit.example"/>`): true,
		identity(`<x:everyone/>`):                                                              false,

		// RFC 4745 §7.4.
		"<validity>" + period("12:00:00Z", "12:00:01Z") + "</validity>":                                    true,
		"<validity>" + period("11:00:00Z", "12:00:00Z") + "</validity>":                                    false,
		"<validity>" + period("12:00:01Z", "13:00:00Z") + "</validity>":                                    false,
		"<validity>" + period("13:30:00+02:00", "14:30:00+02:00") + "</validity>":                          true,
		"<validity>" + period("01:00:00Z", "02:00:00Z") + period("11:00:00Z", "13:00:00Z") + "</validity>": true,

		"<ls:is-list-member/>": true,
		`<ocp:external-list><ocp:entry anc="other"/><ocp:entry anc="crew"/></ocp:external-list>`: true,
		`<ocp:external-list><ocp:entry anc="other"/></ocp:external-list>`:                        false,
		"<ocp:other-identity/>": true,

		"<ocp:anonymous-request/>":         false,
		`<sphere value="work"/>`:           false,
		"<x:unknown/>":                     false,
		"<x:is-list-member/>":              false,
		"<ls:is-list-member/><x:unknown/>": false,
	} {
		if got := holds(t, conditions, rules.MCPTT, ann); got != want {
			t.Errorf("%s holds: %t, want %t", conditions, got, want)
		}
	}
}

func TestListMemberIsFalseForAStranger(t *testing.T) {
	if holds(t, "<ls:is-list-member/>", rules.MCPTT, rules.Facts{IDs: ann.IDs}) {
		t.Error("it holds")
	}
}

func TestTelephoneNumberIsInNoDomain(t *testing.T) {
	phone := rules.Facts{IDs: []string{"tel:+1555"}}
	for many, want := range map[string]bool{`<many/>`: true, `<many domain=""/>`: false, `<many><except domain=""/></many>`: true} {
		if got := holds(t, identity(many), rules.MCPTT, phone); got != want {
			t.Errorf("%s holds: %t, want %t", many, got, want)
		}
	}
}

func TestOtherIdentityIsForUsersThatNoRuleCovers(t *testing.T) {
	for other, want := range map[string]bool{
		"": true,
		identity(`<one id="sip:bob@kit.example"/>`):                      true,
		identity(`<many><except id="sip:ann@kit.example"/></many>`):      true,
		identity(`<one id="sip:ann@video.example"/>`):                    false,
		identity(`<many domain="kit.example"/>`) + "<x:unknown/>":        false,
		`<ocp:external-list><ocp:entry anc="crew"/></ocp:external-list>`: false,
		"<ls:is-list-member/>":                                           false,
	} {
		set, _ := read(t, rule("rest", "<ocp:other-identity/>")+`<rule id="other"><conditions>`+other+"</conditions></rule>")
		if got := len(set.Granting("talk", rules.MCPTT, ann)) > 0; got != want {
			t.Errorf("beside %s it holds: %t, want %t", other, got, want)
		}
	}
	unsure := ann
	unsure.Unresolved = true
	if holds(t, "<ocp:other-identity/>", rules.MCPTT, unsure) {
		t.Error("it holds though a list that does not resolve might cover the user")
	}
}

func TestServiceAndMediaListsAdmitTheirServices(t *testing.T) {
	services := func(content string) string { return "<oxe:service-list>" + content + "</oxe:service-list>" }
	media := func(content string) string { return "<oxe:media-list>" + content + "</oxe:media-list>" }
	for condition, want := range map[string]rules.Services{
		services(""):               0,
		services(service("mcptt")): rules.MCPTT,
		services(service("mcvideo") + service("mcdata")): rules.MCVideo | rules.MCData,
		services(service("mcdata.sds")):                  rules.MCData,
		services(service("mcdata.fd")):                   rules.MCData,
		services(service("mmtel")):                       0,
		services("<oxe:all-services-except/>"):           rules.AllServices,
		services("<oxe:all-services-except>" + service("mcptt") + "</oxe:all-services-except>"): rules.MCVideo | rules.MCData,
		services(`<x:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt"/>`):                0,

		media("<u:mcptt-speech/>"):                                         rules.MCPTT,
		media("<oxe:audio/>"):                                              rules.MCPTT,
		media("<u:mcvideo-video-media/>"):                                  rules.MCVideo,
		media("<oxe:video/><x:audio/>"):                                    rules.MCVideo,
		media("<oxe:all-media-except><oxe:video/></oxe:all-media-except>"): rules.MCPTT | rules.MCData,
	} {
		for _, s := range []rules.Services{rules.MCPTT, rules.MCVideo, rules.MCData} {
			if got := holds(t, condition, s, ann); got != (want&s != 0) {
				t.Errorf("%s holds for the service %03b: %t", condition, s, got)
			}
		}
	}
}

func TestRulesetNamesTheListsThatItNeeds(t *testing.T) {
	content := rule("r", `<ocp:external-list><ocp:entry anc=" crew "/></ocp:external-list>`)
	set, _ := read(t, content)
	if want := []rules.ListReference{{Anchor: "crew", Offset: strings.Index(document(content), "<ocp:entry")}}; !slices.Equal(set.Lists, want) {
		t.Errorf("got %v, want %v", set.Lists, want)
	}
}

package e2e

import "testing"

// fieldSpellings are groups in forms that the schema forbids and that equipment sends.
func fieldSpellings() map[string]group {
	const video = `"urn:urn-7:3gpp-service.ims.icsi.mcvideo"`
	member := func(content string) string { return `<entry uri="` + userA + `">` + content + "</entry>" }
	services := func(service string) string { return "<oxe:supported-services>" + service + "</oxe:supported-services>" }
	return map[string]group{
		"action-under-cp":  {rules: `<cp:rule id="r"><cp:actions><cp:join-handling>true</cp:join-handling></cp:actions></cp:rule>`},
		"prefixed-id":      {rules: `<cp:rule cp:id="r"/>`},
		"prefixed-enabler": {settings: services(`<oxe:service oxe:enabler=` + video + `/>`)},
		"prefixed-name":    {settings: setting("preferred-voice-encodings", `<mcpttgi:encoding mcpttgi:name="AMR-WB"/>`)},
		"rl-mcvideo-id":    {list: member(`<rl:mcvideo-mcvideo-id uri="` + userB + `"/>`)},
		"rl-mcdata-id":     {list: member(`<rl:mcdata-mcdata-id uri="` + userB + `"/>`)},
		"oxe-video-media":  {settings: services(`<oxe:service enabler=` + video + `><oxe:group-media><oxe:mcvideo-video-media/></oxe:group-media></oxe:service>`)},
		"rl-entry":         {list: `<rl:entry uri="` + userA + `"/>`},
		"plain-name":       {list: member("<display-name>A</display-name>")},
		"late-name":        {list: member(setting("user-priority", "1") + "<rl:display-name>A</rl:display-name>")},
		"late-ruleset":     {settings: setting("protect-media", "true") + "<cp:ruleset/>"},
		"plain-seconds":    {settings: setting("on-network-maximum-duration", "1800")},
		"odd-digits":       {settings: setting("off-network-ProSe-media-PPPP", "8")},
		"unknown-element":  {settings: setting("protect-medium", "true")},
	}
}

func TestFieldSpellingsAreStoredAsSentWithAWarning(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		for name, g := range fieldSpellings() {
			t.Run(name, func(t *testing.T) {
				g.id = "sip:" + name + "@" + domain
				s.as(owner).put(inTree(owner, name), g.String()).is(t, 201).hasHeader(t, "Warning", `299 gms "`)
				s.as(owner).get(byID(g.id)).equals(t, g.String())
			})
		}
	})
}

func TestStrictRefusesFieldSpellings(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		c := s.as(owner)
		for name, g := range fieldSpellings() {
			t.Run(name, func(t *testing.T) {
				g.id = "sip:" + name + "@" + domain
				c.put(inTree(owner, name), g.String()).is(t, 409)
				c.get(byID(g.id)).is(t, 404)
			})
		}
		address := s.create(t, group{id: fire, list: entries(userA), settings: `<x:e x:a="1"/>`})
		c.put(address+inList+"/entry/@uri", userB).conflicts(t, "not-xml-att-value")
		c.put(address+inService+"/mcpttgi:on-network-hang-timer", setting("on-network-hang-timer", "5")).is(t, 409)
		demoETags(t, s) // the demo needs no leniency
	}, "--strict", "--demo")
}

func TestFieldSpellingsKeepTheirMeaning(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		const entry = `<rl:entry uri="` + userA + `"><rl:mcvideo-mcvideo-id uri="` + userB + `"/></rl:entry>`
		address, c := s.create(t, group{
			id:    fire,
			list:  entry,
			rules: `<cp:rule cp:id="r"><cp:actions><cp:` + emergencyCall + `>true</cp:` + emergencyCall + `></cp:actions></cp:rule>`,
		}), s.as(owner)

		c.permissions(t, fire, userA).grants(t, emergencyCall, "r")
		c.permissions(t, fire, userB).grants(t, emergencyCall, "r")
		c.get(address+entryOf(userA)).equals(t, entry)
		c.get(address+inService+`/cp:ruleset/cp:rule[@id="r"]/cp:actions/mcpttgi:`+emergencyCall).is(t, 200)

		c.put(address+inList+"/entry/@uri", userC).is(t, 200) // no quotes
		c.delete(address+entryOf(userC)).is(t, 200)
		c.permissions(t, fire, userB).denies(t, emergencyCall, "not-a-member", 116)
	})
}

func TestOnlyAnUnknown3GPPElementEarnsAWarning(t *testing.T) {
	withServer(t, func(t *testing.T, s *server) {
		address, c := inTree(owner, "fire.xml"), s.as(owner)
		if w := c.put(address, group{id: fire, settings: `<x:e x:a="1"><x:f/></x:e>`}.String()).is(t, 201).warnings(); w != "" {
			t.Errorf("a foreign extension earned the warning %s", w)
		}
		c.put(address, group{id: fire, list: entries(userA), rules: rule("r", "", "allow-MCPTT-emergency-cal")}.String()).
			is(t, 200).hasHeader(t, "Warning", emergencyCall)
		c.permissions(t, fire, userA).denies(t, emergencyCall, "not-granted", 0)
	})
}

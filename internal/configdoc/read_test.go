package configdoc_test

import (
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

func TestHomeOfABareFile(t *testing.T) {
	for _, c := range []struct {
		doc       *xmldoc.Document
		xui, name string
	}{
		{edited(t, profile), "sip:ann@example.org", "mcptt-user-profile-3.xml"},
		{edited(t, profile, "sip:ann@example.org", "urn:uuid:1"), "sip:ann.id@example.org", "mcptt-user-profile-3.xml"},
		{edited(t, profile, "XUI-URI", "a", "user-profile-index", "b", "uri-entry", "c"), "", "mcptt-user-profile-0.xml"},
		{edited(t, service), "", "service-config.xml"},
		{edited(t, videoService), "", "mcvideo-service-config.xml"},
		{edited(t, dataProfile), "sip:ann@example.org", "mcdata-user-profile-3.xml"},
		{edited(t, ue, "mcptt-UE-id", "anyExt"), "", "default.xml"},
		{edited(t, ue), "", "radios.xml"},
		{edited(t, ue, "IMEI-range", "anyExt"), "urn:uuid:1", "urn:uuid:1"},
		{edited(t, initial, " domain=", ` Instance-ID-URN="urn:uuid:2" domain=`), "urn:uuid:2", "urn:uuid:2"},
	} {
		if xui, name := kindOf(t, c.doc).Home(c.doc, "radios.xml"); xui != c.xui || name != c.name {
			t.Errorf("got %q, %q; want %q, %q", xui, name, c.xui, c.name)
		}
	}
}

func TestNoKeyIsLeftAtAnyPlace(t *testing.T) {
	const key = "<key>secret</key>"
	for _, form := range []string{
		key,
		"<key><!-- secret --><![CDATA[secret]]></key><!-- was secret -->",
		"<!-- " + key + " -->",
		`<i:key xmlns:i="urn:3gpp:mcptt:mcpttUEinitConfig:1.0">secret</i:key>`,
		key + "<anyExt>" + key + `</anyExt><x:key xmlns:x="urn:x">secret</x:key>`,
	} {
		without, err := configdoc.WithoutSecrets(edited(t, initial, key, form, "<level>", key+"<level>"))
		if err != nil {
			t.Fatal(err)
		}
		if text := without.String(); strings.Contains(text, "secret") || !strings.Contains(text, "certificate") || len(problems(t, without, true)) > 0 {
			t.Errorf("%s leaves %s", form, text)
		}
		if again, err := configdoc.WithoutSecrets(without); again != without || err != nil {
			t.Errorf("a document with no key was rewritten: %v", err)
		}
	}
}

func TestRegroupRightIsThatOfTheProfileThatCounts(t *testing.T) {
	const selected, grant, index = "<Pre-selected-indication/>", "<allow-regroup>true", `index="3"`
	const deny = "<allow-regroup>false"
	p := func(pairs ...string) configdoc.UserProfile {
		return configdoc.ReadProfile(edited(t, profile, pairs...))
	}
	for name, c := range map[string]struct {
		profiles []configdoc.UserProfile
		want     bool
	}{
		"none":                {nil, false},
		"pre-selected grants": {[]configdoc.UserProfile{p(selected, "", index, `index="0"`, grant, deny), p()}, true},
		"lowest grants":       {[]configdoc.UserProfile{p(selected, "", index, `index="10"`, grant, deny), p(selected, "")}, true},
		"lowest denies":       {[]configdoc.UserProfile{p(selected, ""), p(selected, "", index, `index="0"`, grant, deny)}, false},
		"disabled":            {[]configdoc.UserProfile{p("<Status>true", "<Status>0"), p(selected, "")}, false},
		"a tie":               {[]configdoc.UserProfile{p(), p(grant, deny)}, false},
		"another namespace":   {[]configdoc.UserProfile{p(grant, `<allow-regroup xmlns="urn:x">true`)}, false},
	} {
		if got := configdoc.AllowsRegroup(c.profiles); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

package e2e

import (
	"regexp"
	"strings"
	"testing"
)

const (
	initialRoot = "/xcap-root/org.3gpp.mcptt.ue-init-config"
	ueRoot      = "/xcap-root/org.3gpp.mcptt.ue-config"
	profileRoot = "/xcap-root/org.3gpp.mcptt.user-profile"
	serviceRoot = "/xcap-root/org.3gpp.mcptt.service-config"

	defaultInitial = initialRoot + "/global/default.xml"
	defaultUE      = ueRoot + "/global/default.xml"
	serviceConfig  = serviceRoot + "/global/service-config.xml"

	device = "urn:uuid:00000000-0000-4000-8000-000000000001"

	tunnel    = "/~~/mcptt-UE-initial-configuration/on-network/App-Server-Info/tls-tunnel-auth-method"
	tunnelKey = "pre-shared-0451"
	timerT100 = "/~~/mcptt-UE-initial-configuration/on-network/Timers/T100"
	status    = "/~~/mcptt-user-profile/Status"
)

func initialOf(xui string) string { return initialRoot + "/users/" + xui + "/" + xui }
func ueOf(xui string) string      { return ueRoot + "/users/" + xui + "/" + device }
func profileOf(user string) string {
	return profileRoot + "/users/" + user + "/mcptt-user-profile-0.xml"
}

// configurationType returns the media type of the usage in an address (TS 24.484).
func configurationType(address string) string {
	usage, _, _ := strings.Cut(strings.TrimPrefix(address, "/xcap-root/org.3gpp."), "/")
	return "application/vnd.3gpp." + strings.Replace(usage, ".", "-", 1) + "+xml"
}

// configure puts a whole configuration document.
func (c client) configure(address, body string) answer {
	return c.with("Content-Type", configurationType(address)).put(address, body)
}

func element(name, content string) string { return "<" + name + ">" + content + "</" + name + ">" }

// withValue gives every element of a local name another text.
func withValue(t *testing.T, document, name, value string) string {
	t.Helper()
	start := regexp.MustCompile(`(<(?:\w+:)?` + name + `>)[^<]*`)
	if !start.MatchString(document) {
		t.Fatalf("no %s in\n%s", name, document)
	}
	return start.ReplaceAllString(document, "${1}"+value)
}

// keyedInitial returns the demo's initial configuration with a TLS tunnel key.
func (s *server) keyedInitial(t *testing.T, key string) string {
	t.Helper()
	method := regexp.MustCompile(`(?s)<tls-tunnel-auth-method>.*</tls-tunnel-auth-method>`)
	return method.ReplaceAllString(s.asAdmin().get(defaultInitial).is(t, 200).contains(t, "<tls-tunnel-auth-method>").body,
		element("tls-tunnel-auth-method", element("mutual-authentication", "true")+element("key", key)))
}

// configuration is one of the demo's four, with an element and a value that it does not have.
type configuration struct{ address, selector, value string }

func configurations() []configuration {
	return []configuration{
		{defaultInitial, timerT100, "9"},
		{defaultUE, "/~~/mcptt-UE-configuration/common/private-call/Max-Simul-Call-N10", "9"},
		{profileOf(userA), status, "false"},
		{serviceConfig, "/~~/service-configuration-info/service-configuration-params/common/min-length-alias", "9"},
	}
}

func (c configuration) holding(value string) string {
	return element(c.selector[strings.LastIndexByte(c.selector, '/')+1:], value)
}

// mcopInitial is written as the MCOP client's is: HPLM for HPLMN, and four required elements left out.
const mcopInitial = `<mcptt-UE-initial-configuration domain="` + domain + `" xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0">
  <name xml:lang="en" index="0">Handsets</name>
  <mcptt-UE-id><Instance-ID-URN>any handset at all</Instance-ID-URN></mcptt-UE-id>
  <Default-user-profile User-ID="urn:uuid:nobody/first.xml" user-profile-index="0" index="0"/>
  <on-network index="0">
    <Timers><T100>1</T100><T101>1</T101><T103>4</T103><T104>1</T104><T132>2</T132></Timers>
    <HPLM PLMN="home"><service>
      <MCPTT-to-con-ref>a</MCPTT-to-con-ref><MC-common-core-to-con-ref>b</MC-common-core-to-con-ref><MC-ID-to-con-ref>c</MC-ID-to-con-ref>
    </service></HPLM>
    <App-Server-Info>
      <idms-auth-endpoint>https://id.example.org/a</idms-auth-endpoint><idms-token-endpoint>https://id.example.org/t</idms-token-endpoint>
      <gms>https://example.org</gms><cms>https://example.org</cms><kms>https://example.org</kms>
    </App-Server-Info>
    <GMS-URI>https://example.org/gms</GMS-URI><group-creation-XUI>https://example.org/new</group-creation-XUI>
    <GMS-XCAP-root-URI>https://example.org/xcap-root/</GMS-XCAP-root-URI><CMS-XCAP-root-URI>https://example.org/xcap-root/</CMS-XCAP-root-URI>
  </on-network>
</mcptt-UE-initial-configuration>`

// mcopProfile is written as the MCOP client's is: its XUI-URI names no user, and one group has no scheme.
const mcopProfile = `<mcptt-user-profile XUI-URI="urn:uuid:nobody/first.xml" user-profile-index="0" xmlns="urn:3gpp:mcptt:user-profile:1.0">
  <Name xml:lang="en">Crew</Name><Status>true</Status><ProfileName xml:lang="none">first.xml</ProfileName><Pre-selected-indication/>
  <Common index="0">
    <MCPTTUserID entry-info="UsePreConfigured" index="0"><uri-entry>` + userB + `</uri-entry><display-name xml:lang="">B</display-name></MCPTTUserID>
    <MissionCriticalOrganization>Rescue</MissionCriticalOrganization><ParticipantType>driver</ParticipantType>
  </Common>
  <OnNetwork index="first">
    <MaxAffiliationsN2>20</MaxAffiliationsN2>
    <MCPTTGroupInfo xml:lang="en" index="0"><entry entry-info="LocallyDetermined" index="0"><uri-entry>` + fire + `</uri-entry></entry></MCPTTGroupInfo>
    <ImplicitAffiliations xml:lang="en" index="0"><entry entry-info="DedicatedGroup" index="first"><uri-entry>fire@` + domain + `</uri-entry></entry></ImplicitAffiliations>
  </OnNetwork>
</mcptt-user-profile>`

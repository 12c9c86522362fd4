<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="{{xml .Domain}}">
  <name>default</name>
  <Default-user-profile User-ID="sip:before-login@{{xml .Domain}}" user-profile-index="0"/>
  <on-network>
    {{- template "on-network-timers"}}
    <HPLMN PLMN="{{xml .PLMN}}">
      <service>
        <MCPTT-to-con-ref>mcx</MCPTT-to-con-ref>
        <MC-common-core-to-con-ref>mcx</MC-common-core-to-con-ref>
        <MC-ID-to-con-ref>mcx</MC-ID-to-con-ref>
      </service>
    </HPLMN>
    <App-Server-Info>
      <idms-auth-endpoint>{{xml .Authorization}}</idms-auth-endpoint>
      <idms-token-endpoint>{{xml .Token}}</idms-token-endpoint>
      <http-proxy/>
      <gms>{{xml .Server}}</gms>
      <cms>{{xml .Server}}</cms>
      <kms>{{xml .KMS}}</kms>
      <tls-tunnel-auth-method>
        <mutual-authentication>false</mutual-authentication>
        <x509/>
        <key/>
      </tls-tunnel-auth-method>
    </App-Server-Info>
    <GMS-URI>sip:gms@{{xml .Domain}}</GMS-URI>
    <group-creation-XUI>sip:group-creation@{{xml .Domain}}</group-creation-XUI>
    <GMS-XCAP-root-URI>{{xml .Server}}/xcap-root</GMS-XCAP-root-URI>
    <CMS-XCAP-root-URI>{{xml .Server}}/xcap-root</CMS-XCAP-root-URI>
    <integrity-protection-enabled>false</integrity-protection-enabled>
    <confidentiality-protection-enabled>false</confidentiality-protection-enabled>
    <anyExt>
      {{- range services}}
      <{{.}}-Service-Details>
        <IPv6-Required>false</IPv6-Required>
        <Server-URI>{{xml $.CallServer}}</Server-URI>
      </{{.}}-Service-Details>
      {{- end}}
    </anyExt>
  </on-network>
  {{- template "off-network-timers"}}
</mcptt-UE-initial-configuration>

<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="mcx.example.org">
  <name>mcptt-client-A-init-config</name>
  <Default-user-profile User-ID="sip:user-a@mcx.example.org" user-profile-index="0"/>
  <on-network>
    {{- template "on-network-timers"}}
    <HPLMN PLMN="00101">
      <service>
        <MCPTT-to-con-ref>mcptt-apn</MCPTT-to-con-ref>
        <MC-common-core-to-con-ref>core-apn</MC-common-core-to-con-ref>
        <MC-ID-to-con-ref>identity-apn</MC-ID-to-con-ref>
      </service>
      <VPLMN PLMN="00102">
        <service>
          <MCPTT-to-con-ref>mcptt-apn</MCPTT-to-con-ref>
          <MC-common-core-to-con-ref>core-apn</MC-common-core-to-con-ref>
          <MC-ID-to-con-ref>identity-apn</MC-ID-to-con-ref>
        </service>
      </VPLMN>
    </HPLMN>
    <App-Server-Info>
      <idms-auth-endpoint>https://idms.mcx.example.org/authorize</idms-auth-endpoint>
      <idms-token-endpoint>https://idms.mcx.example.org/token</idms-token-endpoint>
      <http-proxy/>
      <gms>{{html .BaseURL}}</gms>
      <cms>{{html .BaseURL}}</cms>
      <kms>https://kms.mcx.example.org</kms>
      <tls-tunnel-auth-method>
        <mutual-authentication>false</mutual-authentication>
        <x509/>
        <key/>
      </tls-tunnel-auth-method>
    </App-Server-Info>
    <GMS-URI>sip:gms@mcx.example.org</GMS-URI>
    <group-creation-XUI>sip:group-creation@mcx.example.org</group-creation-XUI>
    <GMS-XCAP-root-URI>{{html .BaseURL}}/xcap-root</GMS-XCAP-root-URI>
    <CMS-XCAP-root-URI>{{html .BaseURL}}/xcap-root</CMS-XCAP-root-URI>
    <integrity-protection-enabled>true</integrity-protection-enabled>
    <confidentiality-protection-enabled>true</confidentiality-protection-enabled>
    {{- if not .TablesOnly}}
    <anyExt>
      {{- range .Services}}
      <{{.}}-Service-Details>
        <IPv6-Required>false</IPv6-Required>
        <Server-URI>sip:{{lower .}}-server@mcx.example.org</Server-URI>
      </{{.}}-Service-Details>
      {{- end}}
    </anyExt>
    {{- end}}
  </on-network>
  {{- template "off-network-timers"}}
</mcptt-UE-initial-configuration>

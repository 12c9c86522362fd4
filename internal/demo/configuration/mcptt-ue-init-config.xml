<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="mcx.example.org">
  <name>mcptt-client-A-init-config</name>
  <Default-user-profile User-ID="sip:user-a@mcx.example.org" user-profile-index="0"/>
  <on-network>
    <Timers>
      <T100>2</T100>
      <T101>2</T101>
      <T103>5</T103>
      <T104>2</T104>
      <T132>3</T132>
    </Timers>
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
  <off-network>
    <Timers>
      <TFG1>150</TFG1>
      <TFG2>2000</TFG2>
      <TFG3>40</TFG3>
      <TFG4>20</TFG4>
      <TFG5>2</TFG5>
      <TFG11>3000</TFG11>
      <TFG12>3000</TFG12>
      <TFG13>1</TFG13>
      <TFG14>1</TFG14>
      <TFP1>2000</TFP1>
      <TFP2>5</TFP2>
      <TFP3>2000</TFP3>
      <TFP4>5000</TFP4>
      <TFP5>30</TFP5>
      <TFP6>3000</TFP6>
      <TFP7>6</TFP7>
      <TFB1>300</TFB1>
      <TFB2>10</TFB2>
      <TFB3>20</TFB3>
      <T201>1000</T201>
      <T203>5</T203>
      <T204>5</T204>
      <T205>1</T205>
      <T230>10</T230>
      <T233>10</T233>
      <TFE1>30</TFE1>
      <TFE2>10</TFE2>
    </Timers>
    <Counters>
      <CFP1>3</CFP1>
      <CFP3>5</CFP3>
      <CFP4>2</CFP4>
      <CFP6>2</CFP6>
      <CFG11>2</CFG11>
      <CFG12>2</CFG12>
      <C201>3</C201>
      <C204>2</C204>
      <C205>4</C205>
    </Counters>
  </off-network>
</mcptt-UE-initial-configuration>

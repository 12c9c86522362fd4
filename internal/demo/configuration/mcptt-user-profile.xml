<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0"
                    xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                    XUI-URI="{{.ID}}" user-profile-index="0">
  <Name>mcptt-user-{{.Letter}}-profile</Name>
  <Status>true</Status>
  <ProfileName>User {{.Letter}} Profile</ProfileName>
  <Common index="0">
    <UserAlias>
      <alias-entry index="0">User {{.Letter}}</alias-entry>
    </UserAlias>
    <MCPTTUserID>
      <uri-entry>{{.ID}}</uri-entry>
    </MCPTTUserID>
    <PrivateCall>
      <PrivateCallList>
        {{- range $i, $contact := .Contacts}}
        <PrivateCallURI index="{{$i}}">
          <uri-entry>{{.ID}}</uri-entry>
          <display-name>User {{.Letter}} Name</display-name>
        </PrivateCallURI>
        <PrivateCallProSeUser index="{{$i}}">
          <DiscoveryGroupID>1234</DiscoveryGroupID>
          <User-Info-ID>{{.InfoID}}</User-Info-ID>
        </PrivateCallProSeUser>
        {{- end}}
      </PrivateCallList>
      {{- $recipient := index .Contacts 0}}
      <EmergencyCall>
        <MCPTTPrivateRecipient>
          <entry entry-info="UsePreConfigured">
            <uri-entry>{{$recipient.ID}}</uri-entry>
            <display-name>User {{$recipient.Letter}} Name</display-name>
          </entry>
          <ProSeUserID-entry>
            <DiscoveryGroupID>1234</DiscoveryGroupID>
            <User-Info-ID>{{$recipient.InfoID}}</User-Info-ID>
          </ProSeUserID-entry>
        </MCPTTPrivateRecipient>
      </EmergencyCall>
    </PrivateCall>
    <MCPTT-group-call>
      <MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6>
      <EmergencyCall>
        <MCPTTGroupInitiation>
          <entry entry-info="UseCurrentlySelectedGroup">
            <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
            <display-name>MCPTT Group A</display-name>
          </entry>
        </MCPTTGroupInitiation>
      </EmergencyCall>
      <ImminentPerilCall>
        <MCPTTGroupInitiation>
          <entry entry-info="UseCurrentlySelectedGroup">
            <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
            <display-name>MCPTT Group A</display-name>
          </entry>
        </MCPTTGroupInitiation>
      </ImminentPerilCall>
      <EmergencyAlert>
        <entry entry-info="UseCurrentlySelectedGroup">
          <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
          <display-name>MCPTT Group A</display-name>
        </entry>
      </EmergencyAlert>
      <Priority>10</Priority>
    </MCPTT-group-call>
    <MissionCriticalOrganization>Example Fire and Rescue</MissionCriticalOrganization>
    <ParticipantType>{{.ParticipantType}}</ParticipantType>
  </Common>
  <OnNetwork index="0">
    <MCPTTGroupInfo>
      <entry index="0">
        <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
        <display-name>MCPTT Group A</display-name>
      </entry>
      {{- if .InGroupD}}
      <entry index="1">
        <uri-entry>sip:mcptt-group-d@mcx.example.org</uri-entry>
        <display-name>MCPTT Group D</display-name>
      </entry>
      {{- end}}
    </MCPTTGroupInfo>
    <ImplicitAffiliations>
      <entry index="0">
        <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
        <display-name>MCPTT Group A</display-name>
      </entry>
    </ImplicitAffiliations>
    <PrivateEmergencyAlert>
      <entry entry-info="UsePreConfigured">
        <uri-entry>{{$recipient.ID}}</uri-entry>
        <display-name>User {{.Letter}}</display-name>
      </entry>
    </PrivateEmergencyAlert>
  </OnNetwork>
  <OffNetwork index="0">
    <MCPTTGroupInfo>
      <entry index="0">
        <uri-entry>sip:mcptt-group-a@mcx.example.org</uri-entry>
        <display-name>MCPTT Group A</display-name>
      </entry>
    </MCPTTGroupInfo>
    <User-Info-ID>{{.InfoID}}</User-Info-ID>
  </OffNetwork>
  <cp:ruleset>
    <cp:rule id="rights">
      <cp:actions>
        <allow-presence-status>true</allow-presence-status>
        <allow-request-presence>true</allow-request-presence>
        <allow-create-delete-user-alias>false</allow-create-delete-user-alias>
        <allow-private-call>true</allow-private-call>
        <allow-manual-commencement>true</allow-manual-commencement>
        <allow-automatic-commencement>true</allow-automatic-commencement>
        <allow-force-auto-answer>true</allow-force-auto-answer>
        <allow-failure-restriction>false</allow-failure-restriction>
        <allow-emergency-group-call>true</allow-emergency-group-call>
        <allow-emergency-private-call>true</allow-emergency-private-call>
        <allow-cancel-group-emergency>true</allow-cancel-group-emergency>
        <allow-cancel-private-emergency-call>true</allow-cancel-private-emergency-call>
        <allow-imminent-peril-call>true</allow-imminent-peril-call>
        <allow-cancel-imminent-peril>true</allow-cancel-imminent-peril>
        <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
        <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
        <allow-offnetwork>true</allow-offnetwork>
        <allow-imminent-peril-change>true</allow-imminent-peril-change>
        <allow-private-call-media-protection>true</allow-private-call-media-protection>
        <allow-private-call-floor-control-protection>true</allow-private-call-floor-control-protection>
        <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
        <allow-regroup>{{.Regroups}}</allow-regroup>
        <allow-private-call-participation>true</allow-private-call-participation>
        <allow-override-of-transmission>true</allow-override-of-transmission>
        <allow-manual-off-network-switch>true</allow-manual-off-network-switch>
        <allow-listen-both-overriding-and-overridden>false</allow-listen-both-overriding-and-overridden>
        <allow-transmit-during-override>false</allow-transmit-during-override>
        <allow-off-network-group-call-change-to-emergency>true</allow-off-network-group-call-change-to-emergency>
        <allow-create-group-broadcast-group>true</allow-create-group-broadcast-group>
        <allow-create-user-broadcast-group>true</allow-create-user-broadcast-group>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>

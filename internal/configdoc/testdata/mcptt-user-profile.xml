<?xml version="1.0"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="sip:ann@example.org" user-profile-index="3">
  <Name>Ann</Name>
  <Status>true</Status>
  <ProfileName>Day</ProfileName>
  <Pre-selected-indication/>
  <Common>
    <UserAlias>
      <alias-entry index="0">annie</alias-entry>
    </UserAlias>
    <MCPTTUserID entry-info="DedicatedGroup" index="0">
      <uri-entry>sip:ann.id@example.org</uri-entry>
      <display-name xml:lang="en">ann.id</display-name>
    </MCPTTUserID>
    <PrivateCall>
      <PrivateCallList>
        <PrivateCallURI entry-info="DedicatedGroup" index="0">
          <uri-entry>sip:bob@example.org</uri-entry>
          <display-name xml:lang="en">bob</display-name>
        </PrivateCallURI>
        <PrivateCallProSeUser>
          <DiscoveryGroupID>12AB34</DiscoveryGroupID>
          <User-Info-ID>12AB34CD56EF</User-Info-ID>
        </PrivateCallProSeUser>
      </PrivateCallList>
      <EmergencyCall>
        <MCPTTPrivateRecipient>
          <entry>
            <uri-entry>sip:bob@example.org</uri-entry>
          </entry>
          <ProSeUserID-entry>
            <DiscoveryGroupID>12AB34</DiscoveryGroupID>
            <User-Info-ID>12AB34CD56EF</User-Info-ID>
          </ProSeUserID-entry>
        </MCPTTPrivateRecipient>
      </EmergencyCall>
    </PrivateCall>
    <MCPTT-group-call>
      <MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6>
      <EmergencyCall>
        <MCPTTGroupInitiation>
          <entry entry-info="DedicatedGroup" index="0">
            <uri-entry>sip:fire@example.org</uri-entry>
            <display-name xml:lang="en">fire</display-name>
          </entry>
        </MCPTTGroupInitiation>
      </EmergencyCall>
      <ImminentPerilCall>
        <MCPTTGroupInitiation>
          <entry>
            <uri-entry>sip:fire@example.org</uri-entry>
          </entry>
        </MCPTTGroupInitiation>
      </ImminentPerilCall>
      <EmergencyAlert>
        <entry>
          <uri-entry>sip:fire@example.org</uri-entry>
        </entry>
      </EmergencyAlert>
      <Priority>10</Priority>
    </MCPTT-group-call>
    <MissionCriticalOrganization>Fire</MissionCriticalOrganization>
    <ParticipantType>Fire</ParticipantType>
  </Common>
  <OffNetwork>
    <MCPTTGroupInfo>
      <entry>
        <uri-entry>sip:fire@example.org</uri-entry>
      </entry>
    </MCPTTGroupInfo>
    <User-Info-ID>5555</User-Info-ID>
  </OffNetwork>
  <OnNetwork>
    <MCPTTGroupInfo>
      <entry>
        <uri-entry>sip:fire@example.org</uri-entry>
      </entry>
    </MCPTTGroupInfo>
    <MaxAffiliationsN2>5</MaxAffiliationsN2>
    <MaxSimultaneousTransmissionsN7>5</MaxSimultaneousTransmissionsN7>
    <ImplicitAffiliations>
      <entry>
        <uri-entry>sip:fire@example.org</uri-entry>
      </entry>
    </ImplicitAffiliations>
    <PrivateEmergencyAlert>
      <entry>
        <uri-entry>sip:bob@example.org</uri-entry>
      </entry>
    </PrivateEmergencyAlert>
    <anyExt>
      <RelativePresentationPriority>1</RelativePresentationPriority>
      <RemoteGroupSelectionURIList/>
      <GroupServerInfo>
        <GMS-Serv-Id/>
        <IDMS-token-endpoint/>
        <KMS-URI/>
      </GroupServerInfo>
      <PrivateCallKMSURI>
        <PrivateCallKMSURI entry-info="DedicatedGroup" index="0">
          <uri-entry>sip:kms@example.org</uri-entry>
          <display-name xml:lang="en">kms</display-name>
        </PrivateCallKMSURI>
      </PrivateCallKMSURI>
    </anyExt>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="rights">
      <cp:conditions/>
      <cp:actions>
        <allow-regroup>true</allow-regroup>
        <allow-private-call>true</allow-private-call>
        <anyExt>
          <allow-request-first-to-answer-call>false</allow-request-first-to-answer-call>
          <allow-later-release>false</allow-later-release>
        </anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service"
       xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
       xmlns:cp="urn:ietf:params:xml:ns:common-policy"
       xmlns:ocp="urn:oma:xml:xdm:common-policy"
       xmlns:oxe="urn:oma:xml:xdm:extensions"
       xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:mcptt-group-a@mcx.example.org">
    <display-name>MCPTT Group A</display-name>
    <list>
      <entry uri="sip:user-a@mcx.example.org">
        <mcpttgi:user-priority>3</mcpttgi:user-priority>
        <mcpttgi:participant-type>dispatcher</mcpttgi:participant-type>
      </entry>
      <entry uri="sip:user-b@mcx.example.org">
        <mcpttgi:user-priority>2</mcpttgi:user-priority>
        <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
      </entry>
      <entry uri="sip:user-c@mcx.example.org">
        <mcpttgi:user-priority>1</mcpttgi:user-priority>
        <mcpttgi:participant-type>second responder</mcpttgi:participant-type>
      </entry>
    </list>
    <cp:ruleset>
      <cp:rule id="rule1">
        <cp:actions>
          <mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list>
          <allow-initiate-conference>true</allow-initiate-conference>
          <join-handling>true</join-handling>
          <mcpttgi:allow-MCPTT-emergency-call>true</mcpttgi:allow-MCPTT-emergency-call>
          <mcpttgi:allow-imminent-peril-call>true</mcpttgi:allow-imminent-peril-call>
          <mcpttgi:allow-MCPTT-emergency-alert>true</mcpttgi:allow-MCPTT-emergency-alert>
          <mcpttgi:on-network-allow-getting-affiliation-list>true</mcpttgi:on-network-allow-getting-affiliation-list>
          <mcpttgi:on-network-allow-conference-state>true</mcpttgi:on-network-allow-conference-state>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
    <mcpttgi:owner>Example Fire and Rescue</mcpttgi:owner>
    <mcpttgi:preferred-voice-encodings>
      <mcpttgi:encoding name="AMR-WB"/>
    </mcpttgi:preferred-voice-encodings>
    <mcpttgi:level-within-group-hierarchy>0</mcpttgi:level-within-group-hierarchy>
    <mcpttgi:level-within-user-hierarchy>0</mcpttgi:level-within-user-hierarchy>
    <mcpttgi:protect-media>true</mcpttgi:protect-media>
    <mcpttgi:protect-floor-control-signalling>true</mcpttgi:protect-floor-control-signalling>
    <mcpttgi:off-network-ProSe-layer-2-group-id>00000A</mcpttgi:off-network-ProSe-layer-2-group-id>
    <mcpttgi:off-network-IP-multicast-address>0.0.0.0</mcpttgi:off-network-IP-multicast-address>
    <mcpttgi:off-network-ProSe-relay-service-code>123456</mcpttgi:off-network-ProSe-relay-service-code>
    <mcpttgi:off-network-in-progress-emergency-state-cancellation-timeout>PT18H12M15S</mcpttgi:off-network-in-progress-emergency-state-cancellation-timeout>
    <mcpttgi:off-network-in-progress-imminent-peril-state-cancellation-timeout>PT18H12M15S</mcpttgi:off-network-in-progress-imminent-peril-state-cancellation-timeout>
    <mcpttgi:off-network-hang-timer>PT5S</mcpttgi:off-network-hang-timer>
    <mcpttgi:off-network-maximum-duration>PT1M</mcpttgi:off-network-maximum-duration>
    <mcpttgi:off-network-queue-usage>true</mcpttgi:off-network-queue-usage>
    <mcpttgi:off-network-ProSe-signalling-PPPP>01</mcpttgi:off-network-ProSe-signalling-PPPP>
    <mcpttgi:off-network-ProSe-media-PPPP>01</mcpttgi:off-network-ProSe-media-PPPP>
    <mcpttgi:off-network-ProSe-emergency-call-signalling-PPPP>08</mcpttgi:off-network-ProSe-emergency-call-signalling-PPPP>
    <mcpttgi:off-network-ProSe-emergency-call-media-PPPP>08</mcpttgi:off-network-ProSe-emergency-call-media-PPPP>
    <mcpttgi:off-network-ProSe-imminent-peril-call-signalling-PPPP>07</mcpttgi:off-network-ProSe-imminent-peril-call-signalling-PPPP>
    <mcpttgi:off-network-ProSe-imminent-peril-call-media-PPPP>07</mcpttgi:off-network-ProSe-imminent-peril-call-media-PPPP>
  </list-service>
</group>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service"
       xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
       xmlns:cp="urn:ietf:params:xml:ns:common-policy"
       xmlns:ocp="urn:oma:xml:xdm:common-policy"
       xmlns:oxe="urn:oma:xml:xdm:extensions"
       xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:mcvideo-group-a@mcx.example.org">
    <display-name>MCVideo Group A</display-name>
    <list>
      <entry uri="sip:user-a@mcx.example.org">
        <mcpttgi:user-priority>3</mcpttgi:user-priority>
        <mcpttgi:participant-type>dispatcher</mcpttgi:participant-type>
        <mcpttgi:mcvideo-mcvideo-id uri="sip:user-a@mcx.example.org"/>
      </entry>
      <entry uri="sip:user-b@mcx.example.org">
        <mcpttgi:user-priority>2</mcpttgi:user-priority>
        <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
        <mcpttgi:mcvideo-mcvideo-id uri="sip:user-b@mcx.example.org"/>
      </entry>
      <entry uri="sip:user-c@mcx.example.org">
        <mcpttgi:user-priority>1</mcpttgi:user-priority>
        <mcpttgi:participant-type>second responder</mcpttgi:participant-type>
        <mcpttgi:mcvideo-mcvideo-id uri="sip:user-c@mcx.example.org"/>
      </entry>
    </list>
    <cp:ruleset>
      <cp:rule id="rule1">
        <cp:actions>
          <mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list>
          <mcpttgi:mcvideo-allow-emergency-call>true</mcpttgi:mcvideo-allow-emergency-call>
          <mcpttgi:mcvideo-allow-emergency-alert>true</mcpttgi:mcvideo-allow-emergency-alert>
          <mcpttgi:mcvideo-allow-imminent-peril-call>true</mcpttgi:mcvideo-allow-imminent-peril-call>
          <mcpttgi:mcvideo-on-network-allow-conference-state>true</mcpttgi:mcvideo-on-network-allow-conference-state>
          <mcpttgi:mcvideo-on-network-allow-getting-affiliation-list>true</mcpttgi:mcvideo-on-network-allow-getting-affiliation-list>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
    <oxe:supported-services>
      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcvideo">
        <oxe:group-media>
          <mcpttgi:mcvideo-video-media/>
        </oxe:group-media>
      </oxe:service>
    </oxe:supported-services>
    <mcpttgi:off-network-ProSe-layer-2-group-id>00000A</mcpttgi:off-network-ProSe-layer-2-group-id>
    <mcpttgi:off-network-IP-multicast-address>0.0.0.0</mcpttgi:off-network-IP-multicast-address>
    <mcpttgi:off-network-ProSe-relay-service-code>123456</mcpttgi:off-network-ProSe-relay-service-code>
    <mcpttgi:owner>Example Fire and Rescue</mcpttgi:owner>
    <mcpttgi:level-within-group-hierarchy>0</mcpttgi:level-within-group-hierarchy>
    <mcpttgi:level-within-user-hierarchy>0</mcpttgi:level-within-user-hierarchy>
    <mcpttgi:mcvideo-on-network-invite-members>true</mcpttgi:mcvideo-on-network-invite-members>
    <mcpttgi:mcvideo-on-network-maximum-duration>PT1800S</mcpttgi:mcvideo-on-network-maximum-duration>
    <mcpttgi:mcvideo-urgent-real-time-video-mode>true</mcpttgi:mcvideo-urgent-real-time-video-mode>
    <mcpttgi:mcvideo-non-urgent-real-time-video-mode>true</mcpttgi:mcvideo-non-urgent-real-time-video-mode>
    <mcpttgi:mcvideo-non-real-time-video-mode>true</mcpttgi:mcvideo-non-real-time-video-mode>
    <mcpttgi:mcvideo-active-real-time-video-mode>non-urgent-real-time</mcpttgi:mcvideo-active-real-time-video-mode>
    <mcpttgi:mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members>1</mcpttgi:mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members>
    <mcpttgi:mcvideo-on-network-minimum-number-to-start>1</mcpttgi:mcvideo-on-network-minimum-number-to-start>
    <mcpttgi:mcvideo-on-network-group-priority>1</mcpttgi:mcvideo-on-network-group-priority>
    <mcpttgi:mcvideo-off-network-arbitration-approach>self</mcpttgi:mcvideo-off-network-arbitration-approach>
    <mcpttgi:mcvideo-off-network-maximum-simultaneous-transmissions>1</mcpttgi:mcvideo-off-network-maximum-simultaneous-transmissions>
    <mcpttgi:mcvideo-off-network-ProSe-signalling-PPPP>01</mcpttgi:mcvideo-off-network-ProSe-signalling-PPPP>
    <mcpttgi:mcvideo-off-network-ProSe-media-PPPP>01</mcpttgi:mcvideo-off-network-ProSe-media-PPPP>
    <mcpttgi:mcvideo-off-network-ProSe-emergency-call-signalling-PPPP>08</mcpttgi:mcvideo-off-network-ProSe-emergency-call-signalling-PPPP>
    <mcpttgi:mcvideo-off-network-ProSe-emergency-call-media-PPPP>08</mcpttgi:mcvideo-off-network-ProSe-emergency-call-media-PPPP>
    <mcpttgi:mcvideo-off-network-ProSe-imminent-peril-call-signalling-PPPP>07</mcpttgi:mcvideo-off-network-ProSe-imminent-peril-call-signalling-PPPP>
    <mcpttgi:mcvideo-off-network-ProSe-imminent-peril-call-media-PPPP>07</mcpttgi:mcvideo-off-network-ProSe-imminent-peril-call-media-PPPP>
    <mcpttgi:mcvideo-off-network-maximum-duration>PT60S</mcpttgi:mcvideo-off-network-maximum-duration>
    <mcpttgi:mcvideo-off-network-in-progress-emergency-state-cancellation-timeout>PT65535S</mcpttgi:mcvideo-off-network-in-progress-emergency-state-cancellation-timeout>
    <mcpttgi:mcvideo-off-network-in-progress-imminent-peril-state-cancellation-timeout>PT65535S</mcpttgi:mcvideo-off-network-in-progress-imminent-peril-state-cancellation-timeout>
  </list-service>
</group>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service"
       xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
       xmlns:cp="urn:ietf:params:xml:ns:common-policy"
       xmlns:ocp="urn:oma:xml:xdm:common-policy"
       xmlns:oxe="urn:oma:xml:xdm:extensions"
       xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:video@mcx.example.org">
    <list>
      <entry uri="sip:user-b@mcx.example.org"/>
    </list>
    <cp:ruleset>
      <cp:rule id="members">
        <cp:conditions>
          <is-list-member/>
        </cp:conditions>
        <cp:actions>
          <allow-initiate-conference>true</allow-initiate-conference>
          <join-handling>true</join-handling>
          <mcpttgi:mcvideo-allow-emergency-call>true</mcpttgi:mcvideo-allow-emergency-call>
          <mcpttgi:mcvideo-allow-emergency-alert>true</mcpttgi:mcvideo-allow-emergency-alert>
          <mcpttgi:mcvideo-allow-imminent-peril-call>true</mcpttgi:mcvideo-allow-imminent-peril-call>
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
  </list-service>
</group>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service"
       xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
       xmlns:cp="urn:ietf:params:xml:ns:common-policy"
       xmlns:ocp="urn:oma:xml:xdm:common-policy"
       xmlns:oxe="urn:oma:xml:xdm:extensions"
       xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:mcdata-group-d@mcx.example.org">
    <display-name>MCData Group D</display-name>
    <list>
      <entry uri="sip:user-a@mcx.example.org">
        <mcpttgi:user-priority>3</mcpttgi:user-priority>
        <mcpttgi:participant-type>dispatcher</mcpttgi:participant-type>
        <mcpttgi:mcdata-mcdata-id uri="sip:user-a@mcx.example.org"/>
      </entry>
      <entry uri="sip:user-b@mcx.example.org">
        <mcpttgi:user-priority>2</mcpttgi:user-priority>
        <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
        <mcpttgi:mcdata-mcdata-id uri="sip:user-b@mcx.example.org"/>
      </entry>
    </list>
    <cp:ruleset>
      <cp:rule id="rule2">
        <cp:actions>
          <mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list>
          <mcpttgi:mcdata-on-network-allow-getting-affiliation-list>false</mcpttgi:mcdata-on-network-allow-getting-affiliation-list>
          <mcpttgi:mcdata-allow-transmit-data-in-this-group>true</mcpttgi:mcdata-allow-transmit-data-in-this-group>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
    <oxe:supported-services>
      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"/>
    </oxe:supported-services>
    <mcpttgi:off-network-ProSe-layer-2-group-id>00000D</mcpttgi:off-network-ProSe-layer-2-group-id>
    <mcpttgi:off-network-IP-multicast-address>0.0.0.0</mcpttgi:off-network-IP-multicast-address>
    <mcpttgi:off-network-ProSe-relay-service-code>123456</mcpttgi:off-network-ProSe-relay-service-code>
    <mcpttgi:owner>Example Fire and Rescue</mcpttgi:owner>
    <mcpttgi:level-within-group-hierarchy>0</mcpttgi:level-within-group-hierarchy>
    <mcpttgi:level-within-user-hierarchy>0</mcpttgi:level-within-user-hierarchy>
    <mcpttgi:mcdata-on-network-group-priority>1</mcpttgi:mcdata-on-network-group-priority>
    <mcpttgi:mcdata-on-network-max-data-size-for-SDS>10000</mcpttgi:mcdata-on-network-max-data-size-for-SDS>
    <mcpttgi:mcdata-on-network-max-data-size-for-FD>10000</mcpttgi:mcdata-on-network-max-data-size-for-FD>
    <mcpttgi:mcdata-on-network-max-data-size-auto-recv>2000</mcpttgi:mcdata-on-network-max-data-size-auto-recv>
    <mcpttgi:mcdata-off-network-ProSe-signalling-PPPP>01</mcpttgi:mcdata-off-network-ProSe-signalling-PPPP>
    <mcpttgi:mcdata-off-network-ProSe-media-PPPP>01</mcpttgi:mcdata-off-network-ProSe-media-PPPP>
  </list-service>
</group>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy"
    xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"
    xmlns:x="urn:example:extension">
  <list-service uri="sip:fire@mcx.example.org" x:mark="ü">
    <display-name>Пожар &amp; Zo&#xEB; 🚒</display-name>
    <list><entry uri="sip:user-a@mcx.example.org"/><!-- it's \x00 -->	<entry uri="SIP:%5Ao%C3%AB@MCX.example.org"/><entry uri="tel:+1-555-0100"/><entry uri="sip:user-b@mcx.example.org"><mcpttgi:user-priority>7</mcpttgi:user-priority></entry></list>
    <cp:ruleset><cp:rule id="all"><cp:conditions></cp:conditions><cp:actions><join-handling>true</join-handling><mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list></cp:actions></cp:rule><cp:rule id="chief"><cp:conditions><cp:identity><cp:one id="sip:user-a@mcx.example.org"/></cp:identity></cp:conditions><cp:actions><mcpttgi:allow-MCPTT-emergency-call>true</mcpttgi:allow-MCPTT-emergency-call></cp:actions></cp:rule></cp:ruleset>
<oxe:supported-services><oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt"><oxe:group-media><mcpttgi:mcptt-speech/></oxe:group-media></oxe:service></oxe:supported-services><x:note x:by = 'a"b'><![CDATA[<&>]]><?keep this?></x:note></list-service>
</group>

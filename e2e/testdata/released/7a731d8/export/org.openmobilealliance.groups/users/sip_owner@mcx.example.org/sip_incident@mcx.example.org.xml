<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy"
    xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"
    xmlns:x="urn:example:extension">
  <list-service uri="sip:incident@mcx.example.org">
    <list></list>
    <cp:ruleset><cp:rule id="all"><cp:conditions></cp:conditions><cp:actions><join-handling>true</join-handling><mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list></cp:actions></cp:rule></cp:ruleset>
<mcpttgi:on-network-temporary><mcpttgi:constituent-MCPTT-group-IDs><mcpttgi:constituent-MCPTT-group-ID>sip:police@mcx.example.org</mcpttgi:constituent-MCPTT-group-ID><mcpttgi:constituent-MCPTT-group-ID>sip:rescue@mcx.example.org</mcpttgi:constituent-MCPTT-group-ID></mcpttgi:constituent-MCPTT-group-IDs></mcpttgi:on-network-temporary></list-service>
</group>

<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:ocp="urn:oma:xml:xdm:common-policy"
    xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0"
    xmlns:x="urn:example:extension">
  <list-service uri="sip:police@mcx.example.org">
    <list><external anchor="https://gms.example.org/xcap-root/resource-lists/users/sip:owner@mcx.example.org/index/~~/resource-lists/list%5B@name=%22crew%22%5D"/></list>
    <cp:ruleset><cp:rule id="all"><cp:conditions></cp:conditions><cp:actions><join-handling>true</join-handling></cp:actions></cp:rule></cp:ruleset>
<mcpttgi:on-network-regrouped temporary-MCPTT-group-ID="sip:incident@mcx.example.org" temporary-MCPTT-group-requestor="sip:owner@mcx.example.org"><mcpttgi:constituent-MCPTT-group-IDs><mcpttgi:constituent-MCPTT-group-ID>sip:police@mcx.example.org</mcpttgi:constituent-MCPTT-group-ID><mcpttgi:constituent-MCPTT-group-ID>sip:rescue@mcx.example.org</mcpttgi:constituent-MCPTT-group-ID></mcpttgi:constituent-MCPTT-group-IDs></mcpttgi:on-network-regrouped></list-service>
</group>
